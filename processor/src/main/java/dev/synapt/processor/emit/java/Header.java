package dev.synapt.processor.emit.java;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.plan.Planner;
import dev.synapt.processor.plan.tiling.Tiling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The tables at the top of a generated class. */
public final class Header {
  private static final int WIDEST_CELL = 32;

  private Header() {}

  /** Each layer with its shape, parameters and operations. */
  public static String layers(Network network) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("layer", "kind", "reads", "output", "parameters", "multiply-adds"));
    for (Network.Port port : network.inputs()) {
      List<Size> shape =
          network.batch().filled() ? Size.list(port.value().bounds()) : port.value().shape();
      int from = port.batchAxis() == 0 && shape.size() > 1 && shape.get(0).is(1) ? 1 : 0;
      rows.add(
          List.of(cell(port.name()), "", "", shape(shape.subList(from, shape.size())), "", ""));
    }
    long allParameters = 0;
    long allWork = 0;
    Map<String, Long> multiplyAdds = Planner.multiplyAdds(network);
    for (Network.Layer layer : network.layers()) {
      long parameters =
          layer.parameters().stream().filter(Parameter::trainable).mapToLong(Parameter::size).sum();
      long work = multiplyAdds.getOrDefault(layer.name(), 0L);
      String activation = layer.activation().toLowerCase(Locale.ROOT);
      rows.add(
          List.of(
              cell(layer.name()),
              activation.equals("none")
                  ? Names.comment(layer.kind())
                  : activation + "(" + Names.comment(layer.kind()) + ")",
              shortened(
                  layer.inputs().stream().map(Names::comment).collect(Collectors.joining(", "))),
              shape(layer.shape()),
              count(parameters),
              count(work)));
      allParameters += parameters;
      allWork += work;
    }
    rows.add(List.of("total", "", "", "", count(allParameters), count(allWork)));
    return table(rows, 4);
  }

  /** Where the kernels are, and what the plans for vector code chose. */
  public static String choices(
      Network network, List<String> classes, Plan prediction, @Nullable Plan training) {
    return classes.stream()
            .collect(
                Collectors.joining(
                    "} and {@code ", "<p>The passes and their kernels are in {@code ", "}.\n"))
        + "These are the choices for vector code. A tile is given as rows by vectors, for a core\n"
        + "with 32 vector registers | one with 16.\n"
        + choices("Prediction", network, prediction)
        + (training == null || network.loss() == Loss.NONE
            ? ""
            : choices("Training", network, training));
  }

  private static String choices(String purpose, Network network, Plan plan) {
    Map<String, List<String>> tiles = new LinkedHashMap<>();
    for (Plan.Step step : plan.steps()) {
      if (step.kernel() instanceof Contraction product && step.need().tensor() >= 0) {
        tiles
            .computeIfAbsent(step.layer(), key -> new ArrayList<>())
            .add(
                step.name().replace("Products", "")
                    + " "
                    + Tiling.of(product, Tiling.Registers.MANY).main()
                    + "|"
                    + Tiling.of(product, Tiling.Registers.FEW).main());
      }
    }
    List<List<String>> rows = new ArrayList<>();
    for (Network.Layer layer : network.layers()) {
      String note = plan.notes().getOrDefault(layer.name(), "");
      if (!note.isEmpty() || tiles.containsKey(layer.name())) {
        rows.add(
            List.of(
                cell(layer.name()),
                Names.prose(note),
                String.join(
                    ", ",
                    tiles.getOrDefault(layer.name(), List.of()).stream().distinct().toList())));
      }
    }
    return "\n<p>"
        + purpose
        + ", up to "
        + plan.chunk()
        + " samples at a time"
        + (rows.isEmpty() ? ".\n" : ":\n\n" + table(rows, 3));
  }

  private static String cell(String name) {
    return shortened(Names.comment(name));
  }

  private static String shortened(String text) {
    return text.length() > WIDEST_CELL
        ? "..." + text.substring(text.length() - WIDEST_CELL + 3)
        : text;
  }

  private static String shape(List<?> sizes) {
    return sizes.stream().map(Object::toString).collect(Collectors.joining("x"));
  }

  private static String count(long number) {
    return number == 0 ? "" : String.format(Locale.ROOT, "%,d", number);
  }

  /** Columns from {@code firstNumber} on are set flush right. */
  private static String table(List<List<String>> rows, int firstNumber) {
    int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
    rows.forEach(row -> Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        String gap = " ".repeat(widths[i] - row.get(i).length());
        line.append(i < firstNumber ? row.get(i) + gap : gap + row.get(i)).append("  ");
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return "<pre>\n" + text + "</pre>\n";
  }
}
