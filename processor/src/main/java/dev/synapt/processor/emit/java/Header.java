package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Parameter;
import dev.synapt.processor.plan.Activations;
import dev.synapt.processor.plan.Plan;
import dev.synapt.processor.plan.Tiling;
import dev.synapt.processor.plan.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The tables at the top of a generated class. */
public final class Header {
  private Header() {}

  /** Each layer with its shape, parameters and operations. */
  public static String layers(Graph graph) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("layer", "kind", "reads", "output", "parameters", "multiply-adds"));
    rows.add(List.of(Graph.INPUT, "", "", graph.input().shape().toString(), "", ""));
    long allParameters = 0;
    long allWork = 0;
    for (Node node : graph.layers()) {
      long parameters =
          graph.parameters(node).stream()
              .filter(Parameter::trainable)
              .mapToLong(Parameter::size)
              .sum();
      long work = Work.multiplyAdds(graph, node);
      rows.add(
          List.of(
              Names.comment(node.name()),
              Activations.formula(node.activation(), node.op().getClass().getSimpleName()),
              node.inputs().stream().map(Names::comment).collect(Collectors.joining(", ")),
              node.shape().toString(),
              count(parameters),
              count(work)));
      allParameters += parameters;
      allWork += work;
    }
    rows.add(List.of("total", "", "", "", count(allParameters), count(allWork)));
    return table(rows, 4);
  }

  /** What a plan chose for each layer. Tiles are rows by vectors, for 32 registers and for 16. */
  public static String choices(Graph graph, Plan plan) {
    Map<String, List<String>> tiles = new LinkedHashMap<>();
    for (Plan.Step step : plan.steps()) {
      if (step.kernel() instanceof Contraction product && !step.optional()) {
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
    for (Node node : graph.layers()) {
      String note = plan.notes().getOrDefault(node.name(), "");
      if (!note.isEmpty()) {
        rows.add(
            List.of(
                Names.comment(node.name()),
                note,
                String.join(
                    ", ",
                    tiles.getOrDefault(node.name(), List.of()).stream().distinct().toList())));
      }
    }
    return table(rows, 3);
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
