package dev.synapt.processor.emit.java;

import com.palantir.javapoet.CodeBlock;
import dev.synapt.processor.emit.Declaration;
import dev.synapt.processor.emit.text.Literals;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.plan.layout.Packing;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells the runtime of a network's ports, layers and tensors, for {@code run}, model files,
 * optimisers, reports and export. Each piece is statements on the builder named {@code net}.
 */
final class Description {
  private final Network network;
  private final Function<Parameter, Packing> packings;
  private final List<String> pieces = new ArrayList<>();

  private Description(Network network, Function<Parameter, Packing> packings) {
    this.network = network;
    this.packings = packings;
  }

  static List<String> of(Declaration net, Function<Parameter, Packing> packings) {
    Description description = new Description(net.network(), packings);
    description.ports();
    if (net.network().predicts()) {
      description.add("predicts", numbers(sampleShape(net)));
      description.add("loss", "Loss." + net.network().loss());
    }
    net.network().layers().forEach(description::layer);
    return description.pieces;
  }

  /** The input's shape without the axis of the samples. */
  private static List<Integer> sampleShape(Declaration net) {
    if (net.layers() != null) {
      return net.layers().input().shape().sizes();
    }
    List<Integer> shape =
        net.network().inputs().get(0).value().shape().stream().map(Size::bound).toList();
    return shape.size() > 1 && shape.get(0) == 1
        ? shape.subList(1, shape.size())
        : shape.isEmpty() ? List.of(1) : shape;
  }

  private void ports() {
    network
        .lengths()
        .forEach(length -> add("length", quoted(length), length.least(), length.most()));
    network.inputs().forEach(port -> port("input", port));
    network.outputs().forEach(port -> port("output", port));
    if (network.batch().filled()) {
      add("filled");
    }
    if (network.batch().fixed() > 0 || !network.batch().free()) {
      add("samples", Math.max(1, network.batch().fixed()));
    }
    for (Network.Requirement need : network.requirements()) {
      add(
          "require",
          quoted(need.layer()),
          quoted(need.left()),
          quoted(need.equal() ? "==" : "<="),
          quoted(need.right()));
    }
    for (Network.Guard guard : network.guards()) {
      Set<Value> read = new HashSet<>(Graph.order(List.of(guard.offender())));
      Stream<String> sources =
          network.inputs().stream()
              .filter(port -> read.contains(port.value()))
              .map(Network.Port::name);
      add(
          "guard",
          Stream.concat(Stream.of(guard.layer(), guard.least(), guard.most()), sources)
              .map(Description::quoted)
              .toArray());
    }
  }

  private void port(String direction, Network.Port port) {
    Value value = port.value();
    List<Object> arguments =
        new ArrayList<>(
            List.of(
                quoted(port.name()),
                "Ports.Type." + (value.type().isReal() ? "FLOAT" : value.type()),
                port.batchAxis()));
    value
        .shape()
        .forEach(
            size -> arguments.add(quoted(network.batch().filled() ? Size.of(size.most()) : size)));
    add(direction, arguments.toArray());
  }

  private void layer(Network.Layer layer) {
    StringBuilder code = new StringBuilder("net");
    code.append(
        call(
            "layer",
            quoted(layer.name()),
            quoted(layer.kind()),
            quoted(layer.activation()),
            numbers(layer.shape())));
    code.append(call("from", layer.inputs().stream().map(Description::quoted).toArray()));
    code.append(layer.settings().isEmpty() ? "" : "\n    ");
    layer
        .settings()
        .forEach((name, values) -> code.append(call("set", quoted(name), numbers(values))));
    pieces.add(code + ";\n");
    layer.parameters().forEach(this::tensor);
  }

  private void tensor(Parameter parameter) {
    Packing packing = packings.apply(parameter);
    StringBuilder code = new StringBuilder("net");
    code.append(
        call(
            "tensor",
            quoted(parameter.field()),
            "TensorSpec.Role." + parameter.role(),
            numbers(parameter.shape())));
    code.append(call("drawn", Literals.of(parameter.mean()), Literals.of(parameter.deviation())));
    code.append(call("packed", packing.length(), numbers(packing.shape())));
    code.append(packing.digits().size() > 1 ? "\n    " : "");
    packing
        .digits()
        .forEach(
            digit ->
                code.append(
                    call("digit", digit.axis(), digit.divisor(), digit.modulus(), digit.stride())));
    pieces.add(code + ";\n");
  }

  private void add(String method, Object... arguments) {
    pieces.add("net" + call(method, arguments) + ";\n");
  }

  private static String call(String method, Object... arguments) {
    return Stream.of(arguments)
        .map(Object::toString)
        .filter(text -> !text.isEmpty())
        .collect(Collectors.joining(", ", "." + method + "(", ")"));
  }

  /** A string literal on one line. */
  private static String quoted(Object text) {
    return CodeBlock.of("$S", text).toString().replaceAll("\"\n\\s*\\+ \"", "");
  }

  private static String numbers(List<? extends Number> values) {
    return values.stream()
        .map(value -> Literals.of(value.doubleValue()))
        .collect(Collectors.joining(", "));
  }
}
