package dev.synapt.internal.report;

import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A net from left to right, each layer's output as a block: taller for a larger image, thicker for
 * more channels. A connection that skips layers is an arc.
 */
public final class NetDiagram {
  private static final int PITCH = 96;
  private static final int AXIS = 84;
  private static final int HEIGHT = 190;
  private static final int MAX_NEURONS = 6;
  private static final double TALLEST = 84;

  private final NetSpec net;
  private final List<String> names = new ArrayList<>(List.of("input"));
  private final List<List<Integer>> shapes = new ArrayList<>();

  private NetDiagram(NetSpec net) {
    this.net = net;
    shapes.add(net.inputShape());
    for (LayerSpec layer : net.layers()) {
      names.add(layer.name());
      shapes.add(layer.shape());
    }
  }

  /** Adds the diagram, and a table of the layers, as a section. */
  public static void addTo(Page page, NetSpec net) {
    NetDiagram diagram = new NetDiagram(net);
    page.section(
        "Network",
        diagram.tiny()
            ? "Each circle is a neuron, and each line a weight."
            : "Each block is a layer's output, with its shape. Blue layers have parameters.",
        diagram.picture(),
        diagram.table());
  }

  static long parameters(List<TensorSpec> tensors) {
    return tensors.stream().filter(TensorSpec::trainable).mapToLong(TensorSpec::size).sum();
  }

  /** Whether it is a chain of dense layers with few enough neurons to draw each one. */
  private boolean tiny() {
    for (int i = 1; i < names.size(); i++) {
      LayerSpec layer = net.layers().get(i - 1);
      if (!layer.kind().equals("Dense") || !layer.inputs().equals(List.of(names.get(i - 1)))) {
        return false;
      }
    }
    return shapes.stream().allMatch(shape -> shape.size() == 1 && shape.get(0) <= MAX_NEURONS);
  }

  private Html picture() {
    boolean tiny = tiny();
    List<Html> parts = new ArrayList<>();
    for (int to = 1; to < names.size(); to++) {
      for (String input : net.layers().get(to - 1).inputs()) {
        parts.add(tiny ? weights(to) : connection(names.indexOf(input), to));
      }
    }
    for (int i = 0; i < names.size(); i++) {
      parts.add(labelled(i, tiny ? neurons(i) : block(i)));
    }
    int width = PITCH * names.size();
    return Html.of(
        "<div class=\"scroll net\"><svg role=\"img\" aria-label=\"The layers and their shapes\""
            + " viewBox=\"0 0 %d %d\" style=\"min-width:%dpx;max-width:%dpx\" font-size=\"12\""
            + " text-anchor=\"middle\">\n%s</svg></div>",
        width, HEIGHT, width * 3 / 4, width * 6 / 5, Html.join(parts));
  }

  private Html table() {
    List<List<String>> rows = new ArrayList<>();
    for (int i = 1; i < names.size(); i++) {
      LayerSpec layer = net.layers().get(i - 1);
      long parameters = parameters(layer.tensors());
      rows.add(
          List.of(
              layer.name(),
              describe(layer, names.get(i - 1)),
              Text.shape(layer.shape()),
              parameters == 0 ? "" : Text.count(parameters)));
    }
    return Html.of(
        "<details><summary>Layer by layer</summary>%s</details>",
        Html.table(List.of("Layer", "Operation", "Output", "Parameters"), rows, 2));
  }

  private static String describe(LayerSpec layer, String above) {
    List<String> words = new ArrayList<>();
    if (!layer.kind().equals("Identity") || layer.activation().equals("NONE")) {
      words.add(layer.kind());
    }
    for (String setting :
        List.of("size", "stride", "dilation", "groups", "heads", "factor", "directions")) {
      List<Integer> values =
          layer.settings().getOrDefault(setting, List.of()).stream().map(Double::intValue).toList();
      if (values.stream().anyMatch(value -> value != 1 || setting.equals("size"))) {
        words.add(setting + " " + Text.shape(values));
      }
    }
    for (String flag : List.of("causal", "last")) {
      if (layer.settings().getOrDefault(flag, List.of()).contains(1.0)) {
        words.add(flag);
      }
    }
    if (layer.settings().containsKey("drop")) {
      words.add("drop " + layer.setting("drop").get(0).floatValue());
    }
    if (!layer.activation().equals("NONE")) {
      words.add(layer.activation().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
    if (!layer.inputs().equals(List.of(above))) {
      words.add("from " + String.join(" and ", layer.inputs()));
    }
    return String.join(", ", words);
  }

  private static Html connection(int from, int to) {
    int bend = to - from == 1 ? 0 : 100;
    return Html.of(
        "<path class=\"link\" d=\"M%d %dC%1$d %d %d %3$d %4$d %2$d\"/>",
        centre(from), AXIS, AXIS - bend, centre(to));
  }

  private Html block(int i) {
    List<Integer> shape = shapes.get(i);
    boolean flat = shape.size() == 1;
    double height =
        flat
            ? Math.min(TALLEST, 10 + 8 * log2(shape.get(0)))
            : Math.max(8, TALLEST * Math.sqrt((double) shape.get(1) / largestSide()));
    double width = flat ? 12 : Math.min(44, 4 + 4 * log2(shape.get(0)));
    double depth = shape.size() == 3 ? height / 4 : 0;
    double left = centre(i) - (width + depth) / 2;
    double top = AXIS - (height - depth) / 2;
    return Html.of(
        """
        <path d="M%1$.1f %2$.1fh%3$.1fv%4$.1fh-%3$.1fz"/>
        <path d="M%1$.1f %2$.1fl%5$.1f -%5$.1fh%3$.1fl-%5$.1f %5$.1fz" class="lit"/>
        <path d="M%1$.1f %2$.1fm%3$.1f 0l%5$.1f -%5$.1fv%4$.1fl-%5$.1f %5$.1fz" class="shaded"/>""",
        left, top, width, height, depth);
  }

  private Html neurons(int layer) {
    return Html.join(
        neuronHeights(layer).stream()
            .map(y -> Html.of("<circle cx=\"%d\" cy=\"%d\" r=\"9\"/>", centre(layer), y))
            .toList());
  }

  private Html weights(int layer) {
    List<Html> lines = new ArrayList<>();
    for (int from : neuronHeights(layer - 1)) {
      for (int to : neuronHeights(layer)) {
        lines.add(Html.of("M%d %dL%d %d", centre(layer - 1), from, centre(layer), to));
      }
    }
    return Html.of("<path class=\"link\" d=\"%s\"/>", Html.join(lines));
  }

  private List<Integer> neuronHeights(int layer) {
    int count = shapes.get(layer).get(0);
    int gap = Math.min(44, 110 / Math.max(1, count - 1));
    return IntStream.range(0, count).mapToObj(i -> AXIS + gap * (2 * i + 1 - count) / 2).toList();
  }

  private Html labelled(int i, Html drawing) {
    boolean learns = i > 0 && !net.layers().get(i - 1).tensors().isEmpty();
    return Html.of(
        """
        <g><title>%s</title><g class="layer %s">%s</g>
        <text x="%d" y="166" class="name">%s</text><text x="%4$d" y="183">%s</text></g>""",
        names.get(i),
        i == 0 ? "input" : learns ? "learns" : "fixed",
        drawing,
        centre(i),
        Text.shorten(label(names.get(i)), 12),
        Text.shape(shapes.get(i)));
  }

  /** A name that is too long loses its outer blocks first. */
  private static String label(String name) {
    int dot = name.indexOf('.');
    return name.length() <= 12 || dot < 0 || dot == name.length() - 1
        ? name
        : label(name.substring(dot + 1));
  }

  private int largestSide() {
    return shapes.stream().filter(s -> s.size() > 1).mapToInt(s -> s.get(1)).max().orElse(1);
  }

  private static int centre(int i) {
    return PITCH * i + PITCH / 2;
  }

  private static double log2(int value) {
    return Math.log(value) / Math.log(2);
  }
}
