package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import dev.synapt.processor.emit.text.Literals;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Parameter;
import dev.synapt.processor.plan.Initialisation;
import dev.synapt.processor.plan.Layout;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells the runtime of a layer and its tensors, for model files, optimisers, reports and export.
 */
final class Description {
  private static final ClassName ROLE =
      ClassName.get("dev.synapt.internal.spec", "TensorSpec", "Role");

  private Description() {}

  /** Statements on the {@code Blueprint} named {@code net}. */
  static CodeBlock of(Graph graph, Node node) {
    CodeBlock.Builder code =
        CodeBlock.builder()
            .add(
                "net.layer($S, $S, $S, $L).from($L)",
                node.name(),
                node.op().getClass().getSimpleName(),
                node.activation().kind(),
                numbers(node.shape().sizes()),
                node.inputs().stream()
                    .map(input -> CodeBlock.of("$S", input))
                    .collect(CodeBlock.joining(", ")));
    Map<String, List<? extends Number>> settings = settings(node);
    if (!settings.isEmpty()) {
      code.add("\n    ");
      settings.forEach((name, values) -> code.add(".set($S, $L)", name, numbers(values)));
    }
    code.add(";\n");
    for (Parameter parameter : graph.parameters(node)) {
      Initialisation start = Initialisation.of(graph, parameter);
      Layout layout = Layout.of(graph, parameter);
      code.add(
          "net.tensor($S, $T.$L, $L).drawn($L, $L).packed($L)",
          parameter.field(),
          ROLE,
          role(node, parameter),
          numbers(parameter.shape()),
          Literals.of(start.mean()),
          Literals.of(start.deviation()),
          layout.length());
      code.add(layout.digits().size() > 1 ? "\n    " : "");
      layout
          .digits()
          .forEach(
              digit ->
                  code.add(
                      ".digit($L, $L, $L, $L)",
                      digit.axis(),
                      digit.divisor(),
                      digit.modulus(),
                      digit.stride()));
      code.add(";\n");
    }
    return code.build();
  }

  static String numbers(List<? extends Number> values) {
    return values.stream()
        .map(value -> Literals.of(value.doubleValue()).replace("Double.", "java.lang.Double."))
        .collect(Collectors.joining(", "));
  }

  private static String role(Node node, Parameter parameter) {
    if (!parameter.trainable()) {
      return "STATE";
    }
    return parameter.field().equals("bias")
        ? "BIAS"
        : node.op() instanceof Op.BatchNorm ? "GAIN" : "WEIGHT";
  }

  private static Map<String, List<? extends Number>> settings(Node node) {
    Map<String, List<? extends Number>> settings = new LinkedHashMap<>();
    Op op = node.op();
    if (op instanceof Op.Conv conv) {
      window(settings, conv.window()).put("groups", List.of(conv.groups()));
    } else if (op instanceof Op.ConvTranspose conv) {
      window(settings, conv.window()).put("groups", List.of(conv.groups()));
    } else if (op instanceof Op.MaxPool pool) {
      window(settings, pool.window());
    } else if (op instanceof Op.AvgPool pool) {
      window(settings, pool.window()).put("countPadding", List.of(pool.countPadding() ? 1 : 0));
    } else if (op instanceof Op.Dropout dropout) {
      settings.put("drop", List.of(dropout.drop()));
    } else if (op instanceof Op.BatchNorm norm) {
      settings.put("epsilon", List.of(norm.epsilon()));
      settings.put("momentum", List.of(norm.momentum()));
    } else if (op instanceof Op.Concat concat) {
      settings.put("axis", List.of(concat.axis()));
    } else if (op instanceof Op.Transpose transpose) {
      settings.put("order", transpose.order());
    } else if (op instanceof Op.Slice slice) {
      settings.put("axis", List.of(slice.axis()));
      settings.put("start", List.of(slice.start()));
      settings.put("step", List.of(slice.step()));
    } else if (op instanceof Op.Pad pad) {
      settings.put("top", List.of(pad.top()));
      settings.put("left", List.of(pad.left()));
      settings.put("value", List.of(pad.value()));
    }
    Nonlinearity f = node.activation();
    switch (f.kind()) {
      case LEAKY_RELU -> settings.put("slope", List.of(f.alpha()));
      case CLIP -> settings.put("bounds", List.of(f.alpha(), f.beta()));
      case SOFTMAX, LOG_SOFTMAX ->
          settings.put(
              "across",
              Stream.of(Nonlinearity.Dimension.values())
                  .filter(f.across()::contains)
                  .map(Enum::ordinal)
                  .toList());
      default -> {}
    }
    return settings;
  }

  private static Map<String, List<? extends Number>> window(
      Map<String, List<? extends Number>> settings, Window window) {
    Window.Axis y = window.y();
    Window.Axis x = window.x();
    settings.put("size", List.of(y.size(), x.size()));
    settings.put("stride", List.of(y.stride(), x.stride()));
    settings.put("dilation", List.of(y.dilation(), x.dilation()));
    settings.put("padding", List.of(y.before(), y.after(), x.before(), x.after()));
    return settings;
  }
}
