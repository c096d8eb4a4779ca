package dev.synapt.processor.layer;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Writes a network's layers as tensors. */
public final class Expansion {
  private final dev.synapt.processor.graph.Graph graph = new dev.synapt.processor.graph.Graph();
  private final Map<String, Signal> signals = new HashMap<>();
  private final Graph net;

  private Expansion(Graph net) {
    this.net = net;
  }

  /** The tensors of a checked network. */
  public static Network of(Graph layers) {
    return new Expansion(layers).network();
  }

  private Network network() {
    Value input = input();
    List<Network.Layer> layers = new ArrayList<>(net.layers().stream().map(this::layer).toList());
    Network.Layer last = layers.remove(layers.size() - 1);
    Signal end = signal(last.name());

    Value output;
    Value counted = null;
    if (end.length() == null) {
      output = end.value().reshape(ported(net.output().shape()));
    } else {
      counted = end.within().squeeze(2);
      output = counted.select(end.value().squeeze(2), input.like(0));
    }
    layers.add(last.with(output));
    return new Network(
        graph,
        List.of(new Network.Port(Graph.INPUT, input, 0)),
        List.of(new Network.Port(last.name(), output, 0)),
        new Network.Batch(true, 0, !input.count().isLiteral()),
        layers,
        graph.guards(),
        graph.requirements(),
        graph.updates(),
        net.loss(),
        counted,
        net.arithmetic());
  }

  private Value input() {
    graph.enter(Graph.INPUT);
    Shape shape = net.input().shape();
    if (shape.size() == 1
        || net.layers().stream().noneMatch(node -> node.op() instanceof Op.Embedding)) {
      Value input = graph.input(Graph.INPUT, Type.FLOAT, ported(shape));
      signals.put(Graph.INPUT, new Signal(input.reshape(sizes(shape)), null));
      return input;
    }
    Size longest = Size.symbol("length", 1, shape.size());
    Value ids = graph.input(Graph.INPUT, Type.FLOAT, List.of(Size.ONE, longest));
    Value length = ids.less(ids.like(0)).select(ids.like(0), ids.like(1)).sum(1).reshape(List.of());
    signals.put(Graph.INPUT, new Signal(ids.unsqueeze(1).unsqueeze(1), length));
    return ids;
  }

  private Network.Layer layer(Node node) {
    graph.enter(node.name());
    List<Signal> in = node.inputs().stream().map(this::signal).toList();
    List<Signal> filled = in.stream().filter(signal -> signal.length() != null).toList();
    Stretch stretch = filled.isEmpty() ? null : Stretch.of(node, net.source(node).shape());
    Size width = Size.of(node.shape().width());
    Value length = null;
    if (stretch != null) {
      width = stretch.of(filled.stream().map(Signal::width).reduce(Size::min).orElseThrow());
      length =
          stretch.of(
              filled.stream()
                  .map(signal -> Objects.requireNonNull(signal.length()))
                  .distinct()
                  .reduce((a, b) -> a.map(Fn.MIN, b))
                  .orElseThrow());
    }
    List<Parameter> saved = Parameters.of(net, node);
    Value value = activate(node.activation(), expand(node, in, saved, width));
    signals.put(node.name(), new Signal(value, length));
    return new Network.Layer(
        node.name(),
        node.op().getClass().getSimpleName(),
        node.activation().kind().name(),
        node.inputs(),
        value,
        node.shape().sizes(),
        saved,
        Settings.of(node, stretch));
  }

  private Value expand(Node node, List<Signal> inputs, List<Parameter> parameters, Size width) {
    List<Value> saved = parameters.stream().map(graph::saved).toList();
    Signal in = inputs.get(0);
    Value x = in.value();
    int declared = net.source(node).shape().width();
    Size height = Size.of(node.shape().height());
    List<Size> out = List.of(Size.ONE, Size.of(node.shape().channels()), height, width);
    Op op = node.op();
    if (op instanceof Op.Dense) {
      Value flat = in.padded(declared).reshape(List.of(Size.ONE, saved.get(0).size(1)));
      return biased(flat.contract("bk,ok->bo", saved.get(0)).reshape(out), saved);
    } else if (op instanceof Op.Conv conv) {
      return biased(
          Composites.conv(
              in.under(conv.window()), filter(saved), conv.window(), conv.groups(), height, width),
          saved);
    } else if (op instanceof Op.ConvTranspose conv) {
      return biased(
          Composites.convTranspose(
              in.masked(0), filter(saved), conv.window(), conv.groups(), height, width),
          saved);
    } else if (op instanceof Op.MaxPool pool) {
      return in.maxPool(pool.window(), height, width);
    } else if (op instanceof Op.AvgPool pool) {
      return in.averagePool(pool.window(), height, width);
    } else if (op instanceof Op.Dropout dropout) {
      return Composites.dropout(x, node.name(), dropout.drop());
    } else if (op instanceof Op.BatchNorm norm) {
      return Composites.batchNorm(
          x, in.length() == null ? null : in.within(), parameters, norm.epsilon(), norm.momentum());
    } else if (op instanceof Op.Add) {
      return joined(inputs, width).stream().reduce(Value::plus).orElseThrow();
    } else if (op instanceof Op.Multiply) {
      return joined(inputs, width).stream().reduce(Value::times).orElseThrow();
    } else if (op instanceof Op.Concat) {
      return graph.concat(1, joined(inputs, width));
    } else if (op instanceof Op.Reshape || op instanceof Op.Identity) {
      return out.equals(x.shape()) ? x : in.padded(declared).reshape(out);
    } else if (op instanceof Op.Embedding) {
      Value ids = x.reshape(List.of(Size.ONE, width)).map(Fn.MAX, x.like(0)).cast(Type.INT32);
      return saved.get(0).gather(0, ids).transpose(0, 2, 1).unsqueeze(2);
    } else if (op instanceof Op.Positions) {
      return x.plus(saved.get(0).slice(0, Size.ZERO, width, 1).transpose(1, 0).unsqueeze(1));
    } else if (op instanceof Op.Pointwise) {
      return pointwise(x, saved);
    } else if (op instanceof Op.LayerNorm norm) {
      return biased(
          Composites.standardise(x, norm.epsilon(), 1).times(perChannel(saved.get(0))), saved);
    } else if (op instanceof Op.Attention attention) {
      int half = saved.size() / 2;
      Signal projected = new Signal(pointwise(x, saved.subList(0, half)), in.length());
      return pointwise(Attentions.mix(projected, attention), saved.subList(half, saved.size()));
    } else if (op instanceof Op.Recurrent recurrent) {
      return Recurrence.of(recurrent, in, saved);
    } else if (op instanceof Op.Upsample up) {
      List<Size> cells =
          List.of(Size.ONE, x.size(1), x.size(2), Size.of(up.y()), x.size(3), Size.of(up.x()));
      return x.unsqueeze(3).unsqueeze(5).broadcast(cells).reshape(out);
    }
    throw new IllegalStateException("the unknown layer " + op);
  }

  private static Value activate(Nonlinearity f, Value z) {
    return switch (f.kind()) {
      case NONE -> z;
      case LEAKY_RELU -> Composites.leakyRelu(z, z.like(f.alpha()));
      case STEP -> z.like(0).less(z).select(z.like(1), z.like(0));
      case SOFTMAX -> z.softmax(false, 1);
      default -> z.map(Fn.valueOf(f.kind().name()));
    };
  }

  /** The values of inputs that are joined. Sequences end where the shortest does. */
  private static List<Value> joined(List<Signal> inputs, Size width) {
    return inputs.stream()
        .map(in -> in.width().is(1) ? in.value() : in.value().slice(3, Size.ZERO, width, 1))
        .toList();
  }

  private static Value pointwise(Value x, List<Value> saved) {
    return biased(x.contract("bchw,oc->bohw", saved.get(0)), saved);
  }

  private static Value filter(List<Value> saved) {
    return saved.get(0).rank() == 4 ? saved.get(0) : saved.get(0).unsqueeze(2);
  }

  private static Value biased(Value z, List<Value> saved) {
    return saved.size() < 2 ? z : z.plus(perChannel(saved.get(1)));
  }

  private static Value perChannel(Value vector) {
    return vector.reshape(List.of(Size.ONE, vector.count(), Size.ONE, Size.ONE));
  }

  private Signal signal(String layer) {
    return Objects.requireNonNull(signals.get(layer));
  }

  private static List<Size> sizes(Shape shape) {
    return Size.list(1, shape.channels(), shape.height(), shape.width());
  }

  private static List<Size> ported(Shape shape) {
    List<Size> sizes = new ArrayList<>(Size.list(shape.sizes()));
    sizes.add(0, Size.ONE);
    return sizes;
  }
}
