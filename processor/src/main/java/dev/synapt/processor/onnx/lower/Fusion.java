package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.fold.Operands;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Merges the many small nodes of a file into layers such as the DSL has. */
final class Fusion {
  private final Draft draft;

  private Fusion(Draft draft) {
    this.draft = draft;
  }

  /** The layers that compute {@code output}, the input first. */
  static List<Node> fuse(Draft draft, Node output) {
    Fusion fusion = new Fusion(draft);
    draft.leadingTo(List.of(output)).forEach(fusion::bypassSource);
    return draft.leadingTo(List.of(fusion.absorbAll(draft.leadingTo(List.of(output)))));
  }

  /** Lets a layer do the work of a Pad or a Transpose before it, and read what that reads. */
  private void bypassSource(Node node) {
    if (node.inputs().isEmpty()) {
      return;
    }
    Node source = draft.source(node);
    Op op = node.op();
    if (op instanceof Op.Dense && source.op() instanceof Op.Transpose transpose) {
      List<Integer> back =
          Operands.all(source.shape().rank()).stream()
              .map(axis -> transpose.order().indexOf(axis) + 1)
              .toList();
      List<Integer> dims = Layouts.concat(List.of(node.shape().channels()), source.shape().sizes());
      Constant weights = draft.weights(node, "weight").reshape(dims);
      draft.setWeights(node, "weight", weights.transpose(Layouts.concat(List.of(0), back)));
      bypass(node, op);
    } else if (source.op() instanceof Op.Pad pad && pad.value() == 0) {
      if (op instanceof Op.Conv conv) {
        Window window = widened(conv.window(), source, pad);
        bypass(node, new Op.Conv(window, conv.groups(), conv.bias(), conv.init()));
      } else if (op instanceof Op.AvgPool pool && (pool.countPadding() || isBare(pool.window()))) {
        Window window = widened(pool.window(), source, pad);
        if (!Windows.hasEmptyWindow(window, draft.source(source).shape(), node.shape())) {
          bypass(node, new Op.AvgPool(window, true));
        }
      }
    }
  }

  private void bypass(Node node, Op op) {
    List<String> inputs = draft.source(node).inputs();
    draft.replace(new Node(node.name(), op, inputs, node.activation(), node.shape()));
  }

  private Window widened(Window window, Node padded, Op.Pad pad) {
    Shape before = draft.source(padded).shape();
    return new Window(
        widened(window.y(), pad.top(), padded.shape().height() - before.height()),
        widened(window.x(), pad.left(), padded.shape().width() - before.width()));
  }

  private static Axis widened(Axis axis, int before, int total) {
    int after = axis.after() + total - before;
    return new Axis(axis.size(), axis.stride(), axis.dilation(), axis.before() + before, after);
  }

  private static boolean isBare(Window window) {
    return window.y().before() + window.y().after() + window.x().before() + window.x().after() == 0;
  }

  /** Moves activations and Scales into the layer before, if nothing else reads it. */
  private Node absorbAll(List<Node> nodes) {
    Map<String, Integer> readers = new HashMap<>();
    nodes.forEach(node -> node.inputs().forEach(input -> readers.merge(input, 1, Integer::sum)));
    Map<String, String> absorbedBy = new HashMap<>();
    for (Node old : nodes.subList(1, nodes.size())) {
      List<String> inputs = old.inputs().stream().map(n -> absorbedBy.getOrDefault(n, n)).toList();
      Node node = new Node(old.name(), old.op(), inputs, old.activation(), old.shape());
      draft.replace(node);
      Node source = draft.source(node);
      if (readers.getOrDefault(old.inputs().get(0), 0) == 1
          && !source.inputs().isEmpty()
          && source.activation().equals(Nonlinearity.NONE)
          && absorb(source, node)) {
        absorbedBy.put(node.name(), source.name());
      }
    }
    String last = nodes.get(nodes.size() - 1).name();
    return draft.node(absorbedBy.getOrDefault(last, last));
  }

  private boolean absorb(Node source, Node node) {
    if (node.op() instanceof Op.Identity && !node.activation().equals(Nonlinearity.NONE)) {
      draft.replace(with(source, source.op(), node.activation()));
      return true;
    }
    if (!(node.op() instanceof Op.Scale scale)) {
      return false;
    }
    Constant factor = draft.weights(node, "scale");
    Constant shift = draft.weights(node, "shift");
    if (source.op() instanceof Op.Scale) {
      return mergeScales(source, factor, shift);
    }
    boolean perChannel = scale.constants().size() == scale.constants().channels();
    return perChannel && scaleWeights(source, factor, shift);
  }

  /** A shift that comes first stays apart: it may cancel most of its input's digits. */
  private boolean mergeScales(Node source, Constant factor, Constant shift) {
    if (!isAll(draft.weights(source, "shift"), 0)) {
      return false;
    }
    Constant first = draft.weights(source, "scale");
    List<Integer> dims =
        Operands.all(first.rank()).stream()
            .map(axis -> Math.max(first.dims().get(axis), factor.dims().get(axis)))
            .toList();
    draft.setWeights(
        source, "scale", Constant.tabulate(dims, DataType.FLOAT, i -> first.at(i) * factor.at(i)));
    draft.setWeights(source, "shift", Constant.tabulate(dims, DataType.FLOAT, shift::at));
    Shape constants = Shape.of(dims.stream().mapToInt(size -> size).toArray());
    draft.replace(with(source, new Op.Scale(constants), Nonlinearity.NONE));
    return true;
  }

  private boolean scaleWeights(Node source, Constant factor, Constant shift) {
    // A shift of zeros is a bias that has yet to be trained, unless it came with a product.
    boolean addsBias = isAll(factor, 1) || !isAll(shift, 0);
    int channels = source.shape().channels();
    boolean hadBias;
    Op op;
    if (source.op() instanceof Op.Dense dense) {
      hadBias = dense.bias();
      op = new Op.Dense(hadBias || addsBias, dense.init());
    } else if (source.op() instanceof Op.Conv conv) {
      hadBias = conv.bias();
      op = new Op.Conv(conv.window(), conv.groups(), hadBias || addsBias, conv.init());
    } else if (source.op() instanceof Op.ConvTranspose conv) {
      hadBias = conv.bias();
      op = new Op.ConvTranspose(conv.window(), conv.groups(), hadBias || addsBias, conv.init());
    } else if (source.op() instanceof Op.BatchNorm) {
      hadBias = true;
      op = source.op();
    } else {
      return false;
    }
    Constant weights = draft.weights(source, "weight");
    IntUnaryOperator channel = outputChannel(source, weights);
    float[] factors = factor.floats();
    draft.setWeights(
        source,
        "weight",
        new Constant(
            weights.dims(),
            DataType.FLOAT,
            i -> weights.get(i) * factors[channel.applyAsInt(i) % factors.length]));
    Constant bias = hadBias ? draft.weights(source, "bias") : null;
    draft.setWeights(
        source,
        "bias",
        Constant.tabulate(
            List.of(channels),
            DataType.FLOAT,
            c ->
                (bias == null ? 0 : bias.get(c[0]) * factors[c[0] % factors.length])
                    + shift.get(c[0] % factors.length)));
    draft.replace(with(source, op, Nonlinearity.NONE));
    return true;
  }

  /** The output channel that each weight feeds. */
  private static IntUnaryOperator outputChannel(Node node, Constant weights) {
    int channels = node.shape().channels();
    if (node.op() instanceof Op.ConvTranspose conv) {
      int taps = conv.window().taps();
      int filters = channels / conv.groups();
      int perGroup = weights.size() / conv.groups();
      return i -> i / perGroup * filters + i / taps % filters;
    }
    int perChannel = weights.size() / channels;
    return i -> i / perChannel;
  }

  private static boolean isAll(Constant constant, double value) {
    return IntStream.range(0, constant.size()).allMatch(i -> constant.get(i) == value);
  }

  private static Node with(Node node, Op op, Nonlinearity activation) {
    return new Node(node.name(), op, node.inputs(), activation, node.shape());
  }
}
