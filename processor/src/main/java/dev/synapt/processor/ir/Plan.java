package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import java.util.List;
import java.util.Map;

/**
 * Everything that a back end prints for one purpose, prediction or training.
 *
 * @param chunk the most samples that go through a pass together
 * @param passes the stages of each pass that has any
 * @param slots the arrays to allocate
 * @param slotOf the place in {@code slots} of each buffer, in order of first use
 * @param views where each layer's output is after the forward pass of a single sample
 * @param notes what was chosen for each layer, in words
 */
public record Plan(
    int chunk,
    Map<Pass, List<Stage>> passes,
    List<Slot> slots,
    Map<Buffer, Integer> slotOf,
    List<View> views,
    Map<String, String> notes) {
  /** Every step, in the order of the passes. */
  public List<Step> steps() {
    return passes.values().stream()
        .flatMap(List::stream)
        .flatMap(stage -> stage.steps().stream())
        .toList();
  }

  /** What the runtime can ask for. It has an enum with the same constants. */
  public enum Pass {
    /** Derives buffers from changed parameters. Its stages are independent of each other. */
    PREPARE,
    /** Inputs to outputs. Every chunk of a batch ends a stage before any starts the next. */
    FORWARD,
    /** Each sample's loss, and the delta that the backward pass starts from. */
    LOSS,
    /** That delta from a given gradient of the output, in place of LOSS. */
    SEED,
    /** Adds to the gradients. Its stages are as FORWARD's. */
    BACKWARD,
    /** Completes one worker's gradients after its last chunk. */
    FINISH,
    /** Moves the running statistics, once for each batch, on any chunk that went forward. */
    COMMIT
  }

  /** Groups that run in order. */
  public record Stage(List<Group> groups) {
    /** The steps of all its groups. */
    public List<Step> steps() {
      return groups.stream().flatMap(group -> group.steps().stream()).toList();
    }
  }

  /**
   * Steps that take {@code block} samples at a time through all of them, so that what one writes is
   * still in the cache for the next. A block of the chunk's size needs no loop.
   */
  public record Group(int block, List<Step> steps) {}

  /**
   * One call of a kernel.
   *
   * @param name what it does, as a Java identifier
   * @param rounds the loops around it, outermost first. Neighbouring steps share those that are
   *     equal.
   */
  public record Step(
      String layer, String name, String formula, Kernel kernel, List<Rounds> rounds, Need need) {
    /** The same step with another kernel. */
    public Step with(Kernel other) {
      return new Step(layer, name, formula, other, rounds, need);
    }
  }

  /**
   * A loop around steps. Its counter runs from 0 up to {@code trips}, or down over the same values.
   */
  public record Rounds(Size.Symbol counter, Size trips, boolean reverse) {}

  /**
   * When a step must run: if the tensor with that index learns or, unless {@code alone}, if an
   * earlier one does. The network's input counts as the tensor −1.
   */
  public record Need(int tensor, boolean alone) {
    /** A step that is never skipped. */
    public static final Need ALWAYS = new Need(Integer.MAX_VALUE, false);

    /** What a step needs that serves both. */
    public Need or(Need other) {
      return equals(other) ? this : new Need(Math.max(tensor, other.tensor), false);
    }
  }

  /**
   * An array.
   *
   * @param lengths it is as long as the longest of these; for {@link Buffer.Use#BATCH}, each row
   *     is. They are literals unless the arrays grow with a call's lengths and its samples {@code
   *     n}.
   * @param owner the first buffer that lives in it
   */
  public record Slot(Buffer.Use use, List<Size> lengths, Buffer owner) {}

  /** A layer's output: a cell is at {@code offset + Σ index · stride}. */
  public record View(Buffer buffer, Size offset, List<Size> shape, List<Size> strides) {}
}
