package dev.synapt.internal.engine;

import dev.synapt.internal.spec.Formula;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Generated passes, with the list of the arrays that they need. It holds no array itself. */
public abstract class Program {
  private final int chunk;
  private final List<String> names;
  private final int[] stages = new int[Pass.values().length];
  private final List<Slot> slots = new ArrayList<>();
  private final List<View> views = new ArrayList<>();
  private boolean shared;

  /**
   * One of {@link Chunk#arrays} or, if {@code whole}, of {@link Chunk#longs}.
   *
   * @param number for an array that the runtime has anyway: the index of its tensor, layer, port or
   *     constant, whose type then decides
   * @param length for any other; for BATCH, that of one row
   */
  public record Slot(Use use, int number, boolean whole, Formula length) {}

  /** Where a layer's output is after the forward pass of a single sample. */
  public record View(int slot, Formula offset, List<Formula> shape, List<Formula> strides) {
    /**
     * Copies that output into row-major order, in the shape of the bounds.
     *
     * @param array the slot's floats or longs
     * @param skip what to add to the offset
     */
    public void read(int[] sizes, int[] bounds, Object array, int skip, float[] values, int start) {
      read(0, skip + (int) offset.evaluate(sizes), 0, sizes, bounds, array, values, start);
    }

    private void read(
        int axis,
        int from,
        int to,
        int[] sizes,
        int[] bounds,
        Object array,
        float[] values,
        int start) {
      if (axis == shape.size()) {
        values[start + to] =
            array instanceof float[] floats ? floats[from] : (float) ((long[]) array)[from];
        return;
      }
      int count = (int) shape.get(axis).evaluate(sizes);
      int stride = (int) strides.get(axis).evaluate(sizes);
      int first = to * (int) shape.get(axis).evaluate(bounds);
      for (int i = 0; i < count; i++) {
        read(axis + 1, from + i * stride, first + i, sizes, bounds, array, values, start);
      }
    }
  }

  /**
   * A program that takes up to {@code chunk} samples through a pass together.
   *
   * @param lengths the names of the inputs' lengths. Its formulas are in those and {@code n}.
   */
  protected Program(int chunk, String... lengths) {
    this.chunk = chunk;
    names = new ArrayList<>(List.of(lengths));
    names.add("n");
  }

  /** Declares that the forward pass divides all its work through {@link Chunk#share}. */
  protected final void shareForward() {
    shared = true;
  }

  final boolean isShared() {
    return shared;
  }

  /** Declares how many stages a pass has. Undeclared, it has none. */
  protected final void stages(Pass pass, int count) {
    stages[pass.ordinal()] = count;
  }

  /** Declares the next array, of floats, by its length. */
  protected final void allocate(int slot, Use use, int length) {
    slots.add(slot, new Slot(use, 0, false, Formula.of(length)));
  }

  /** Declares the next array, of floats, by a formula. */
  protected final void allocate(int slot, Use use, String length) {
    slots.add(slot, new Slot(use, 0, false, Formula.parse(length, names)));
  }

  /** Declares the next array, of longs, by a formula. */
  protected final void allocateLongs(int slot, Use use, String length) {
    slots.add(slot, new Slot(use, 0, true, Formula.parse(length, names)));
  }

  /** Declares the next array as that of a tensor, layer, port or constant, by its index. */
  protected final void bind(int slot, Use use, int index) {
    slots.add(slot, new Slot(use, index, false, Formula.of(0)));
  }

  /** Declares where the next layer's output is, by each axis's size and stride in turn. */
  protected final void view(int slot, String offset, String... sizesAndStrides) {
    List<Formula> shape = new ArrayList<>();
    List<Formula> strides = new ArrayList<>();
    for (int i = 0; i < sizesAndStrides.length; i++) {
      (i % 2 == 0 ? shape : strides).add(Formula.parse(sizesAndStrides[i], names));
    }
    views.add(new View(slot, Formula.parse(offset, names), shape, strides));
  }

  /** The most samples in a chunk. */
  public final int chunk() {
    return chunk;
  }

  /** The number of a pass's stages. */
  public final int stagesOf(Pass pass) {
    return stages[pass.ordinal()];
  }

  /** The arrays. */
  public final List<Slot> slots() {
    return Collections.unmodifiableList(slots);
  }

  /** Where the layer at that index keeps its output. Only training programs say. */
  public final View viewOf(int layer) {
    return views.get(layer);
  }

  /** Whether any array has that use. */
  public final boolean uses(Use use) {
    for (Slot slot : slots) {
      if (slot.use == use) {
        return true;
      }
    }
    return false;
  }

  /** Runs a stage of a pass. */
  public final void run(Pass pass, int stage, Chunk on) {
    switch (pass) {
      case PREPARE -> prepare(stage, on);
      case FORWARD -> {
        forward(stage, on);
        Warmup.afterForward();
      }
      case LOSS -> loss(stage, on);
      case SEED -> seed(stage, on);
      case BACKWARD -> backward(stage, on);
      case FINISH -> finish(stage, on);
      case COMMIT -> commit(stage, on);
    }
  }

  /** Runs every stage of a pass. */
  public final void run(Pass pass, Chunk on) {
    for (int stage = 0; stage < stagesOf(pass); stage++) {
      run(pass, stage, on);
    }
  }

  /** {@link Pass#PREPARE}. */
  public void prepare(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** {@link Pass#FORWARD}. */
  public void forward(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** {@link Pass#LOSS}. */
  public void loss(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** {@link Pass#SEED}. */
  public void seed(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** {@link Pass#BACKWARD}. */
  public void backward(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** {@link Pass#FINISH}. */
  public void finish(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** {@link Pass#COMMIT}. */
  public void commit(int stage, Chunk on) {
    throw noSuchStage(stage);
  }

  /** The error for a stage that was never declared. */
  protected static IllegalArgumentException noSuchStage(int stage) {
    return new IllegalArgumentException("This pass has no stage " + stage + ".");
  }
}
