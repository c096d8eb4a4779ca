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

/**
 * Writes a network's layers as tensors. One sample's output of a layer is {@code [1, channels,
 * height, width]}.
 */
public final class Expansion {
  private final dev.synapt.processor.graph.Graph graph = new dev.synapt.processor.graph.Graph();
  private final Map<String, Value> values = new HashMap<>();

  private Expansion() {}

  /** The tensors of a checked network. */
  public static Network of(Graph layers) {
    return new Expansion().network(layers);
  }

  private Network network(Graph net) {
    graph.enter(Graph.INPUT);
    Value input = graph.input(Graph.INPUT, Type.FLOAT, ported(net.input().shape()));
    values.put(Graph.INPUT, input.reshape(sizes(net.input().shape())));
    List<Network.Layer> layers = new ArrayList<>();
    for (Node node : net.layers()) {
      graph.enter(node.name());
      List<Parameter> saved = Parameters.of(net, node);
      Value value = activate(node.activation(), expand(node, saved));
      values.put(node.name(), value);
      layers.add(
          new Network.Layer(
              node.name(),
              node.op().getClass().getSimpleName(),
              node.activation().kind().name(),
              node.inputs(),
              node.equals(net.output()) ? value.reshape(ported(node.shape())) : value,
              node.shape().sizes(),
              saved,
              Settings.of(node)));
    }
    Network.Layer last = layers.get(layers.size() - 1);
    return Network.of(
        graph,
        List.of(new Network.Port(Graph.INPUT, input, 0)),
        List.of(new Network.Port(last.name(), last.value(), 0)),
        Network.Batch.ANY,
        layers,
        net.loss(),
        net.arithmetic());
  }

  private Value expand(Node node, List<Parameter> saved) {
    List<Value> in =
        node.inputs().stream().map(name -> Objects.requireNonNull(values.get(name))).toList();
    Value x = in.get(0);
    List<Size> out = sizes(node.shape());
    Op op = node.op();
    if (op instanceof Op.Dense) {
      Value flat = x.reshape(List.of(Size.ONE, x.count()));
      return biased(flat.contract("bk,ok->bo", graph.saved(saved.get(0))).reshape(out), saved);
    } else if (op instanceof Op.Conv conv) {
      return biased(Composites.conv(x, filter(saved), conv.window(), conv.groups()), saved);
    } else if (op instanceof Op.ConvTranspose conv) {
      return biased(
          Composites.convTranspose(
              x, filter(saved), conv.window(), conv.groups(), out.get(2), out.get(3)),
          saved);
    } else if (op instanceof Op.MaxPool pool) {
      return Composites.maxPool(x, pool.window(), out.get(2), out.get(3));
    } else if (op instanceof Op.AvgPool pool) {
      return Composites.averagePool(x, pool.window(), out.get(2), out.get(3), pool.countPadding());
    } else if (op instanceof Op.Dropout dropout) {
      return Composites.dropout(x, node.name(), dropout.drop());
    } else if (op instanceof Op.BatchNorm norm) {
      return Composites.batchNorm(x, saved, norm.epsilon(), norm.momentum());
    } else if (op instanceof Op.Add) {
      return in.stream().reduce(Value::plus).orElseThrow();
    } else if (op instanceof Op.Concat) {
      return graph.concat(1, in);
    } else if (op instanceof Op.Reshape || op instanceof Op.Identity) {
      return x.reshape(out);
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

  private Value filter(List<Parameter> saved) {
    Value weight = graph.saved(saved.get(0));
    return weight.rank() == 4 ? weight : weight.unsqueeze(2);
  }

  private Value biased(Value z, List<Parameter> saved) {
    return saved.size() < 2
        ? z
        : z.plus(graph.saved(saved.get(1)).reshape(Size.list(1, z.size(1).literal(), 1, 1)));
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
