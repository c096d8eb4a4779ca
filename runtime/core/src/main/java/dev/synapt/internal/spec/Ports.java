package dev.synapt.internal.spec;

import dev.synapt.Signature;
import java.util.ArrayList;
import java.util.List;

/**
 * What a network takes and gives, and what each call must meet. Its formulas are in {@code
 * lengths}.
 *
 * @param lengths the sizes of the inputs that vary from call to call, the batch apart
 * @param samples the number of samples that {@code run} insists on, or 0 for any
 * @param filled whether the one input holds ids, filled up with −1. Its ports then have the shapes
 *     of the bound, and the one length is that of the longest sample in a chunk.
 * @param predicts whether there is one real input and output, of fixed shapes, with samples first
 */
public record Ports(
    List<Port> inputs,
    List<Port> outputs,
    List<Length> lengths,
    List<Guard> guards,
    List<Requirement> requirements,
    int samples,
    boolean filled,
    boolean predicts) {

  /** No ports, for a structure that is never run. */
  public static final Ports NONE =
      new Ports(List.of(), List.of(), List.of(), List.of(), List.of(), 0, false, true);

  /**
   * An input or output.
   *
   * @param shape that of one sample
   * @param batchAxis the axis along which samples follow each other, or −1. An input without one is
   *     given to every sample, and such an output is the first's.
   */
  public record Port(String name, Type type, List<Formula> shape, int batchAxis) {
    /** Whether it crosses as floats rather than longs. */
    public boolean holdsFloats() {
      return type == Type.FLOAT;
    }
  }

  /** The type that a model declares for a port. */
  public enum Type {
    FLOAT(0, 0),
    BOOL(0, 1),
    INT8(Byte.MIN_VALUE, Byte.MAX_VALUE),
    INT16(Short.MIN_VALUE, Short.MAX_VALUE),
    INT32(Integer.MIN_VALUE, Integer.MAX_VALUE),
    INT64(Long.MIN_VALUE, Long.MAX_VALUE),
    UINT8(0, 0xFF),
    UINT16(0, 0xFFFF),
    UINT32(0, 0xFFFF_FFFFL);

    /** The least value of a bool or an integer. */
    public final long least;

    /** The greatest. */
    public final long greatest;

    Type(long least, long greatest) {
      this.least = least;
      this.greatest = greatest;
    }
  }

  /** A size that varies between two bounds, both included. */
  public record Length(String name, int least, int most) {}

  /**
   * A check on indices. Kernels leave a long for each sample, in an array that follows the outputs:
   * an index outside the bounds, or {@link #NONE}.
   *
   * @param sources the inputs that the indices come from
   */
  public record Guard(String layer, Formula least, Formula most, List<String> sources) {
    /** No index is out of range. */
    public static final long NONE = Long.MIN_VALUE;
  }

  /** A check on a call's lengths: {@code left == right}, or else {@code left ≤ right}. */
  public record Requirement(String layer, Formula left, Formula right, boolean equal) {}

  /**
   * The names in the formulas of a program: the lengths, then {@code n}, the samples in a chunk.
   */
  public List<String> names() {
    List<String> names = new ArrayList<>();
    for (Length length : lengths) {
      names.add(length.name);
    }
    names.add("n");
    return names;
  }

  /** The largest values of those names, for chunks of up to that many samples. */
  public int[] bounds(int chunk) {
    int[] bounds = new int[lengths.size() + 1];
    for (int i = 0; i < lengths.size(); i++) {
      bounds[i] = lengths.get(i).most;
    }
    bounds[lengths.size()] = chunk;
    return bounds;
  }

  /** Whether arrays are sized by each call's lengths, rather than once. */
  public boolean grows() {
    return !lengths.isEmpty() && !filled;
  }

  /** Throws if the guard at that place found an index out of range in one of the samples. */
  public void check(int guard, long[] offenders, int count, int[] sizes) {
    for (int s = 0; s < count; s++) {
      if (offenders[s] != Guard.NONE) {
        Guard failed = guards.get(guard);
        long least = failed.least.evaluate(sizes);
        long most = failed.most.evaluate(sizes);
        throw new IllegalArgumentException(
            (failed.sources.isEmpty()
                    ? "The index " + offenders[s]
                    : "The index " + offenders[s] + " from " + String.join(" and ", failed.sources))
                + " is out of range for "
                + failed.layer
                + (most < least
                    ? ", which takes none."
                    : ", which takes " + least + " to " + most + "."));
      }
    }
  }

  /** The ports as users see them. */
  public Signature signature() {
    return new Signature(
        inputs.stream().map(this::entry).toList(), outputs.stream().map(this::entry).toList());
  }

  /** One port as users see it. */
  public Signature.Entry entry(Port port) {
    int[] most = bounds(1);
    List<Integer> shape = new ArrayList<>();
    List<Integer> bounds = new ArrayList<>();
    for (int axis = 0; axis < port.shape.size(); axis++) {
      Formula size = port.shape.get(axis);
      boolean free = axis == port.batchAxis && samples == 0;
      long bound = size.evaluate(most) * (axis == port.batchAxis ? samples : 1);
      bounds.add(free ? Integer.MAX_VALUE : (int) Math.min(Integer.MAX_VALUE, bound));
      shape.add(size.isLiteral() && !free ? bounds.get(axis) : Signature.VARIES);
    }
    return new Signature.Entry(port.name, port.holdsFloats(), shape, bounds);
  }
}
