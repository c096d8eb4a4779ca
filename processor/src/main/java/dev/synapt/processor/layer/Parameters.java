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
      matrix("weight", dense.init(), channels, Math.toIntExact(in.size()));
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
    } else if (op instanceof Op.Embedding embedding) {
      add("weight", Role.WEIGHT, 0, 1 / Math.sqrt(channels), embedding.tokens(), channels);
    } else if (op instanceof Op.Positions) {
      add("weight", Role.WEIGHT, 0, 1 / Math.sqrt(channels), in.width(), channels);
    } else if (op instanceof Op.Pointwise pointwise) {
      matrix("weight", pointwise.init(), channels, in.channels());
      bias(pointwise.bias(), "bias", channels);
    } else if (op instanceof Op.LayerNorm norm) {
      add("weight", Role.GAIN, 1, 0, channels);
      bias(norm.bias(), "bias", channels);
    } else if (op instanceof Op.Attention attention) {
      matrix("in_proj_weight", Init.GLOROT, 3 * channels, channels);
      bias(attention.bias(), "in_proj_bias", 3 * channels);
      matrix("out_proj.weight", Init.GLOROT, channels, channels);
      bias(attention.bias(), "out_proj.bias", channels);
    } else if (op instanceof Op.Recurrent recurrent) {
      int units = channels / recurrent.directions();
      int rows = recurrent.gates() * units;
      // The variance of PyTorch's uniform draw from ±1/√units.
      double deviation = 1 / Math.sqrt(3.0 * units);
      for (String suffix : List.of("_l0", "_l0_reverse").subList(0, recurrent.directions())) {
        add("weight_ih" + suffix, Role.WEIGHT, 0, deviation, rows, in.channels());
        add("weight_hh" + suffix, Role.WEIGHT, 0, deviation, rows, units);
        bias(true, "bias_ih" + suffix, rows);
        bias(true, "bias_hh" + suffix, rows);
      }
    }
  }

  private void matrix(String field, Init init, int outputs, int inputs) {
    add(field, Role.WEIGHT, 0, deviation(init, inputs, outputs), outputs, inputs);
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
    return op instanceof Op.Dense
        || op instanceof Op.Conv
        || op instanceof Op.ConvTranspose
        || op instanceof Op.Pointwise
        || op instanceof Op.Attention
        || op instanceof Op.Recurrent;
  }
}
