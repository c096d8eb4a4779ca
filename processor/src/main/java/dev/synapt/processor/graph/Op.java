package dev.synapt.processor.graph;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How a value comes from its operands. Each operation has a shape rule in {@link Shapes}, a meaning
 * in {@link Interpreter} and a gradient in {@code autodiff.Gradients}.
 */
public sealed interface Op {
  /** One constant for each record, so that a switch over operations is checked to be complete. */
  enum Kind {
    INPUT,
    SAVED,
    CONSTANT,
    SIZES,
    IOTA,
    AMBIENT,
    NOISE,
    MAP,
    REDUCE,
    SOFTMAX,
    STANDARDISE,
    CONTRACT,
    CONV,
    POOL,
    VIEW,
    RESHAPE,
    CONCAT,
    GATHER,
    SCATTER,
    BATCH_MEAN,
    VARIANT,
    STATE,
    LOOP,
    RESULT
  }

  /** Which record this is. */
  Kind kind();

  /** This operation with each of its sizes replaced. */
  default Op withSizes(UnaryOperator<Size> map) {
    return this;
  }

  private static List<Size> each(List<Size> sizes, UnaryOperator<Size> map) {
    return sizes.stream().map(map).toList();
  }

  /** One sample of what the caller gives. */
  record Input(String name, Type type, List<Size> shape) implements Op {
    @Override
    public Kind kind() {
      return Kind.INPUT;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Input(name, type, each(shape, map));
    }
  }

  /** A parameter's present values. */
  record Saved(Parameter parameter) implements Op {
    @Override
    public Kind kind() {
      return Kind.SAVED;
    }
  }

  /** Values that never change. */
  record Constant(Data data) implements Op {
    @Override
    public Kind kind() {
      return Kind.CONSTANT;
    }
  }

  /** A small tensor of whole numbers, in row-major order, some of which vary as sizes do. */
  record Sizes(Type type, List<Integer> shape, List<Size> elements) implements Op {
    @Override
    public Kind kind() {
      return Kind.SIZES;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Sizes(type, shape, each(elements, map));
    }
  }

  /** The numbers 0, 1, 2, … below a size. */
  record Iota(Type type, Size count) implements Op {
    @Override
    public Kind kind() {
      return Kind.IOTA;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Iota(type, map.apply(count));
    }
  }

  /** A float of rank 0 that training supplies. */
  record Ambient(Fact fact, String layer) implements Op {
    /** What it tells. */
    public enum Fact {
      /** 1 if the layer is in training mode, else 0. */
      MODE,
      /** The number of samples in the whole batch. */
      BATCH,
      /** The factor on this sample's loss. */
      ROW_WEIGHT
    }

    @Override
    public Kind kind() {
      return Kind.AMBIENT;
    }
  }

  /** Uniform numbers in [0, 1): a hash of the sample's key and {@code salt + Σ index · stride}. */
  record Noise(List<Size> shape, List<Integer> strides, int salt) implements Op {
    @Override
    public Kind kind() {
      return Kind.NOISE;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Noise(each(shape, map), strides, salt);
    }
  }

  /** A function of each element. Operands broadcast as in NumPy. */
  record Map(Fn fn, Type type) implements Op {
    @Override
    public Kind kind() {
      return Kind.MAP;
    }
  }

  /** ADD, MUL, MIN or MAX along some axes, in rising order, which stay with a size of 1. */
  record Reduce(Fn fn, List<Integer> axes) implements Op {
    @Override
    public Kind kind() {
      return Kind.REDUCE;
    }
  }

  /** The softmax over some axes, or its logarithm. It is whole so that a loss can find it. */
  record Softmax(List<Integer> axes, boolean log) implements Op {
    @Override
    public Kind kind() {
      return Kind.SOFTMAX;
    }
  }

  /**
   * {@code (x − mean) · inverse}, of the operands {@code x, mean, inverse, live}. Where {@code
   * live} is 1, mean and inverse must be the mean and {@code 1 / √(variance + ε)} of x over the
   * axes, and over the batch if so stated; where it is 0 they must not depend on x. It is whole
   * because its gradient has a short closed form.
   */
  record Standardise(List<Integer> axes, boolean acrossBatch) implements Op {
    @Override
    public Kind kind() {
      return Kind.STANDARDISE;
    }
  }

  /**
   * A product of two real tensors, with a letter for each axis as in einsum. Each letter stands
   * once in at least two of the three, and those that the result lacks are summed.
   */
  record Contract(String left, String right, String result) implements Op {
    @Override
    public Kind kind() {
      return Kind.CONTRACT;
    }
  }

  /**
   * A convolution relates an image {@code [b, c, H, W]}, a filter {@code [o, c / groups, ky, kx]}
   * and a response {@code [b, o, h, w]}. This gives one of them from the other two, in that order.
   * The image is 0 outside itself.
   *
   * @param height the result's size along axis 2
   * @param width the result's size along axis 3
   */
  record Conv(Side gives, Window window, int groups, Size height, Size width) implements Op {
    /** The response is the convolution, the image its transpose, and the filter a gradient. */
    public enum Side {
      IMAGE,
      FILTER,
      RESPONSE
    }

    @Override
    public Kind kind() {
      return Kind.CONV;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Conv(gives, window, groups, map.apply(height), map.apply(width));
    }
  }

  /**
   * A window over the last two axes of {@code [b, c, H, W]}. Cells outside take no part.
   *
   * @param height the result's size along axis 2
   * @param width the result's size along axis 3
   */
  record Pool(Form form, Window window, Size height, Size width) implements Op {
    /** What it gives. */
    public enum Form {
      SUM,
      /** The largest cell. A NaN may be passed over. */
      MAX,
      /** The tap {@code ky · columns + kx} of the first largest cell. */
      WINNER,
      /** The transpose of SUM; with the winners as a second operand, that of MAX. */
      SPREAD
    }

    @Override
    public Kind kind() {
      return Kind.POOL;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Pool(form, window, map.apply(height), map.apply(width));
    }
  }

  /**
   * Transposes, slices, broadcasts, and adds or drops axes. Each of the operand's axes stands at
   * its start, and at most one of the result's moves along it.
   */
  record View(List<Axis> axes, List<Size> starts) implements Op {
    /** An axis of the result: it takes steps along {@code source}, or along none if that is −1. */
    public record Axis(Size size, int source, int step) {}

    @Override
    public Kind kind() {
      return Kind.VIEW;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new View(
          axes.stream()
              .map(axis -> new Axis(map.apply(axis.size), axis.source, axis.step))
              .toList(),
          each(starts, map));
    }
  }

  /** The same elements in row-major order. */
  record Reshape(List<Size> shape) implements Op {
    @Override
    public Kind kind() {
      return Kind.RESHAPE;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Reshape(each(shape, map));
    }
  }

  /** The operands joined along an axis. */
  record Concat(int axis) implements Op {
    @Override
    public Kind kind() {
      return Kind.CONCAT;
    }
  }

  /**
   * {@code data[:, …, i, j, …]} as in NumPy, of the operands {@code data, i, j, …}. The integer
   * indices address neighbouring axes from {@code axis} on, and broadcast to one shape, which takes
   * those axes' place. An index out of range is clamped: {@link Graph#guard} makes it an error.
   */
  record Gather(int axis) implements Op {
    @Override
    public Kind kind() {
      return Kind.GATHER;
    }
  }

  /**
   * Of the operands {@code data, updates, i, j, …}: data, in which each update, in order, is
   * combined with the cell that {@link Gather} would read for it.
   *
   * @param fn ADD, MUL, MIN or MAX; or null, for the update to replace the cell
   */
  record Scatter(int axis, @Nullable Fn fn) implements Op {
    @Override
    public Kind kind() {
      return Kind.SCATTER;
    }
  }

  /** The mean over the samples of a batch in training. */
  record BatchMean() implements Op {
    @Override
    public Kind kind() {
      return Kind.BATCH_MEAN;
    }
  }

  /** The first operand in the plan for training, and the second in that for prediction. */
  record Variant() implements Op {
    @Override
    public Kind kind() {
      return Kind.VARIANT;
    }
  }

  /** What a loop carries into a round. The operand is its value in the first. */
  record State(Size.Symbol counter, int index) implements Op {
    @Override
    public Kind kind() {
      return Kind.STATE;
    }
  }

  /**
   * The end of a loop, which only {@link Result} reads. Its operands are the states, then their
   * values for the next round, then what each round emits. Its body is every value that depends on
   * a state or on the counter.
   *
   * @param reverse whether the counter runs down to 0, rather than up from it
   */
  record Loop(Size.Symbol counter, Size trips, boolean reverse, int states) implements Op {
    @Override
    public Kind kind() {
      return Kind.LOOP;
    }

    @Override
    public Op withSizes(UnaryOperator<Size> map) {
      return new Loop(counter, map.apply(trips), reverse, states);
    }
  }

  /**
   * A loop's last state of that index. Higher indices give what the rounds emitted, stacked along a
   * new first axis by the counter.
   */
  record Result(int index) implements Op {
    @Override
    public Kind kind() {
      return Kind.RESULT;
    }
  }
}
