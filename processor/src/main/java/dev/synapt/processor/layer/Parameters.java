package dev.synapt.processor.layer;

import dev.synapt.annotation.Init;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Parameter.Role;
import dev.synapt.processor.graph.Window;
import java.util.ArrayList;
import java.util.List;

/** Each layer's saved tensors: PyTorch's names, order and shapes, and their first values. */
public final class Parameters {
  private final Graph graph;
  private final Node node;
  private final Shape in;
  private final int channels;
  private final List<Parameter> all = new ArrayList<>();

  private Parameters(Graph graph, Node node) {
    this.graph = graph;
    this.node = node;
    in = graph.source(node).shape();
    channels = node.shape().channels();
  }

  /** The saved tensors of one of a graph's layers. */
  public static List<Parameter> of(Graph graph, Node node) {
    Parameters parameters = new Parameters(graph, node);
    parameters.declare(node.op());
    return List.copyOf(parameters.all);
  }

  private void declare(Op op) {
    if (op instanceof Op.Dense dense) {
      int inputs = Math.toIntExact(in.size());
      add("weight", Role.WEIGHT, 0, deviation(dense.init(), inputs, channels), channels, inputs);
      bias(dense.bias(), "bias", channels);
    } else if (op instanceof Op.Conv conv) {
      int inputs = in.channels() / conv.groups();
      Window window = conv.window();
      double fanIn = (double) inputs * window.taps();
      double fanOut = reach(channels / conv.groups(), window);
      kernel(deviation(conv.init(), fanIn, fanOut), channels, inputs, window);
      bias(conv.bias(), "bias", channels);
    } else if (op instanceof Op.ConvTranspose conv) {
      int outputs = channels / conv.groups();
      Window window = conv.window();
      double fanIn = reach(in.channels() / conv.groups(), window);
      double fanOut = (double) outputs * window.taps();
      kernel(deviation(conv.init(), fanIn, fanOut), in.channels(), outputs, window);
      bias(conv.bias(), "bias", channels);
    } else if (op instanceof Op.BatchNorm) {
      add("weight", Role.GAIN, 1, 0, channels);
      bias(true, "bias", channels);
      add("running_mean", Role.STATE, 0, 0, channels);
      add("running_var", Role.STATE, 1, 0, channels);
    }
  }

  /** The most outputs of a convolution that one input takes part in. */
  private static double reach(int filters, Window window) {
    return filters
        * Math.ceil((double) window.y().size() / window.y().stride())
        * Math.ceil((double) window.x().size() / window.x().stride());
  }

  private void kernel(double deviation, int first, int second, Window window) {
    if (in.rank() == 3) {
      add("weight", Role.WEIGHT, 0, deviation, first, second, window.y().size(), window.x().size());
    } else {
      add("weight", Role.WEIGHT, 0, deviation, first, second, window.x().size());
    }
  }

  private void bias(boolean present, String field, int size) {
    if (present) {
      add(field, Role.BIAS, 0, 0, size);
    }
  }

  private void add(String field, Role role, float mean, double deviation, Integer... shape) {
    all.add(new Parameter(node.name(), field, List.of(shape), role, mean, (float) deviation));
  }

  private double deviation(Init init, double fanIn, double fanOut) {
    return Math.sqrt(
        switch (init) {
          case AUTO -> rectified() ? 2 / fanIn : 2 / (fanIn + fanOut);
          case HE -> 2 / fanIn;
          case GLOROT -> 2 / (fanIn + fanOut);
          case LECUN -> 1 / fanIn;
          case ZERO -> 0;
        });
  }

  /** Whether the first activation after the node, before any other weights, is a kind of ReLU. */
  private boolean rectified() {
    Node at = node;
    while (at.activation().equals(Nonlinearity.NONE)) {
      List<Node> readers = graph.readers(at);
      if (readers.isEmpty() || mixes(readers.get(0).op())) {
        return false;
      }
      at = readers.get(0);
    }
    return switch (at.activation().kind()) {
      case RELU, LEAKY_RELU, GELU, SILU -> true;
      default -> false;
    };
  }

  private static boolean mixes(Op op) {
    return op instanceof Op.Dense || op instanceof Op.Conv || op instanceof Op.ConvTranspose;
  }
}
