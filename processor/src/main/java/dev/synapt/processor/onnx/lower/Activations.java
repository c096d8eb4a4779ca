package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Dimension;
import dev.synapt.processor.layer.Nonlinearity.Kind;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Operands;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Lowers the operators that are one activation, and Dropout. */
record Activations(Draft draft, Layouts layouts, Batch batch) {
  static Nonlinearity leaky(double slope) {
    return slope == 0
        ? Nonlinearity.of(Kind.RELU)
        : new Nonlinearity(Kind.LEAKY_RELU, (float) slope, 0, Set.of());
  }

  /** A lower bound above the upper one gives the upper one everywhere. */
  static Nonlinearity clip(double min, double max) {
    Unsupported.unless(!Double.isNaN(min) && !Double.isNaN(max), "a bound is not a number");
    float high = finite(max);
    float low = Math.min(finite(min), high);
    return low == 0 && high == Float.MAX_VALUE
        ? Nonlinearity.of(Kind.RELU)
        : new Nonlinearity(Kind.CLIP, low, high, Set.of());
  }

  private static float finite(double bound) {
    return (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, bound));
  }

  Flow elementWise(Call call) {
    Operands node = call.operands();
    Nonlinearity activation =
        switch (call.operator()) {
          case "Relu" -> Nonlinearity.of(Kind.RELU);
          case "Sigmoid" -> Nonlinearity.of(Kind.SIGMOID);
          case "Tanh" -> Nonlinearity.of(Kind.TANH);
          case "Swish" -> {
            Unsupported.unless(node.real("alpha", 1) == 1, "only alpha = 1 is supported");
            yield Nonlinearity.of(Kind.SILU);
          }
          case "LeakyRelu" -> leaky(node.real("alpha", 0.01f));
          case "Gelu" ->
              Nonlinearity.of(
                  node.choice("approximate", "none", "tanh").equals("tanh")
                      ? Kind.GELU_TANH
                      : Kind.GELU);
          default ->
              clip(node.real("min", 1, -Float.MAX_VALUE), node.real("max", 2, Float.MAX_VALUE));
        };
    return draft.activate(call.name(), call.flow(0), activation);
  }

  Flow softmax(Call call) {
    Flow in = call.flow(0);
    Kind kind = call.operator().equals("Softmax") ? Kind.SOFTMAX : Kind.LOG_SOFTMAX;
    return softmax(call.name(), in, call.operands().softmaxAxes(in.rank()), kind);
  }

  /** Across a run of neighbouring axes. */
  Flow softmax(String name, Flow in, List<Integer> axes, Kind kind) {
    batch.checkWithinSample(in, axes);
    Set<Dimension> across;
    if (in.natural() && !axes.contains(in.order().get(0))) {
      List<Dimension> dimensions =
          in.rank() == 4
              ? List.of(Dimension.values())
              : List.of(Dimension.CHANNELS, Dimension.WIDTH);
      List<Integer> order = in.order();
      across =
          axes.stream()
              .map(axis -> dimensions.get(order.indexOf(axis) - 1))
              .collect(Collectors.toSet());
      in = layouts.shaped(in);
    } else if (axes.size() == in.rank()) {
      in = layouts.shaped(in, Flow.shapeOf(List.of((int) in.node().shape().size())));
      across = Set.of(Dimension.CHANNELS);
    } else {
      in = layouts.ordered(in, Operands.all(in.rank()));
      in = layouts.around(in, axes.get(0), axes.get(0) + axes.size());
      across = Set.of(Dimension.HEIGHT);
    }
    return draft.activate(name, in, new Nonlinearity(kind, 0, 0, across));
  }

  /** It stays a layer, for fine-tuning. */
  Flow dropout(Call call) {
    Flow in = call.flow(0);
    double drop = Layers.decimal(call.operands().dropRatio());
    Unsupported.unless(drop >= 0 && drop < 1, "its ratio is outside [0, 1)");
    return in.of(draft.add(call.name(), new Op.Dropout(drop), in.node(), in.node().shape()));
  }
}
