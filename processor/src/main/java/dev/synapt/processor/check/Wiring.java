package dev.synapt.processor.check;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.read.Annotation;
import dev.synapt.processor.read.DeclaredLayer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Works out which layers each layer reads. */
final class Wiring {
  /** The input's name, then the layers'. */
  private final List<String> names = new ArrayList<>(List.of(Graph.INPUT));

  Wiring(List<DeclaredLayer> layers) {
    layers.forEach(layer -> names.add(layer.name()));
  }

  /** The names of the nodes that layer number {@code index} reads. */
  List<String> inputs(int index, DeclaredLayer layer, Annotation kind) {
    Site site = layer.site();
    List<String> earlier = names.subList(0, index + 1);
    String above = earlier.get(index);
    List<String> inputs = List.of(layer.from() == null ? above : layer.from());
    if (kind.name().equals("Add") || kind.name().equals("Concat")) {
      inputs = kind.list("value", String.class);
      if (layer.from() != null) {
        throw site.reject(Message.FROM_ON_JOIN, kind.name(), layer.from());
      }
      if (inputs.size() < 2) {
        String other =
            inputs.isEmpty() || inputs.contains(above)
                ? earlier.get(Math.max(0, index - 1))
                : inputs.get(0);
        String example = "\"" + other + "\", \"" + above + "\"";
        throw site.reject(Message.TOO_FEW_INPUTS, kind.name(), inputs.size(), kind.name(), example);
      }
    }
    for (String input : inputs) {
      if (!names.contains(input)) {
        throw site.reject(Message.UNKNOWN_LAYER, input, nearest(input, earlier));
      }
      if (!earlier.contains(input)) {
        String repair = input.equals(layer.name()) ? "Name" : "Move " + input + " up, or name";
        throw site.reject(
            Message.LATER_LAYER, input, repair + " an earlier layer such as \"" + above + "\".");
      }
    }
    return inputs;
  }

  /** Of names equally near, the last declared is the likeliest. */
  private static String nearest(String name, List<String> candidates) {
    String wanted = name.toLowerCase(Locale.ROOT);
    return IntStream.range(0, candidates.size())
        .mapToObj(i -> candidates.get(candidates.size() - 1 - i))
        .min(Comparator.comparingInt(other -> distance(wanted, other.toLowerCase(Locale.ROOT))))
        .orElseThrow();
  }

  /** The number of letters to insert, delete or replace. */
  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
