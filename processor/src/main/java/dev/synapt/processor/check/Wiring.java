package dev.synapt.processor.check;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.read.Annotation;
import dev.synapt.processor.read.DeclaredBlock;
import dev.synapt.processor.read.DeclaredLayer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out which layers each layer reads. */
final class Wiring {
  /** The input's name, then the layers'. */
  private final List<String> names = new ArrayList<>(List.of(Graph.INPUT));

  private final List<DeclaredLayer> layers;
  private final String block;
  private final @Nullable Wiring outer;

  /** The layers of a network, or those of the named block that stands among other layers. */
  Wiring(List<DeclaredLayer> layers, String block, @Nullable Wiring outer) {
    this.layers = layers;
    this.block = block;
    this.outer = outer;
    layers.forEach(layer -> names.add(layer.name()));
  }

  /** The names of the nodes that layer number {@code index} reads. */
  List<String> inputs(int index, Site site, Annotation kind) {
    DeclaredLayer layer = layers.get(index);
    List<String> earlier = names.subList(0, index + 1);
    String above = earlier.get(index);
    List<String> inputs = List.of(layer.from() == null ? above : layer.from());
    if (List.of("Add", "Concat", "Multiply").contains(kind.name())) {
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
        checkHidden(site, input);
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

  /** Refuses a name that belongs to a layer on the other side of a block's border. */
  private void checkHidden(Site site, String name) {
    for (Wiring around = outer; around != null; around = around.outer) {
      if (around.names.contains(name)) {
        String repair =
            "Read \"input\", which is what the block gets, or join " + name + " outside it.";
        throw site.reject(Message.HIDDEN_LAYER, name, "outside", block, repair);
      }
    }
    for (DeclaredLayer layer : layers) {
      DeclaredBlock inner = layer.block();
      if (inner != null
          && (name.startsWith(layer.name() + ".")
              || inner.layers().stream().anyMatch(each -> each.name().equals(name)))) {
        String repair = "Read \"" + layer.name() + "\", which is what the block gives.";
        throw site.reject(Message.HIDDEN_LAYER, name, "inside", inner.name().simple(), repair);
      }
    }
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
