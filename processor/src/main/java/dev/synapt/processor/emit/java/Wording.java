package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Stmt;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Names and comments for kernels, which must be true of every layer that shares one. */
final class Wording {
  private static final int LAYERS_NAMED = 6;
  private static final int FORMULAS_GIVEN = 3;

  private Wording() {}

  /**
   * What a step calls its arrays. The {@code convolveInputs} of a step that convolves are its
   * inputs.
   */
  static Map<Buffer, String> arrays(Step step) {
    Map<Buffer, String> arrays = Names.parameters(step.layer(), step.kernel());
    Set<String> taken = new HashSet<>(Names.variables(step.kernel()));
    taken.addAll(arrays.values());
    String verb = words(step.name()).get(0);
    arrays.replaceAll(
        (buffer, name) -> {
          List<String> words = words(name);
          String rest = words.size() > 1 ? joined(words.subList(1, words.size())) : name;
          return buffer.use() != Buffer.Use.GRADIENT
                  && words.get(0).equals(verb)
                  && rest.endsWith("s")
                  && Names.isFree(rest)
                  && taken.add(rest)
              ? rest
              : name;
        });
    return arrays;
  }

  /** The name of the method for steps that print the same. */
  static String method(List<Nest> users, Names names) {
    List<Step> steps = users.stream().map(nest -> nest.step).toList();
    Nest first = users.get(0);
    String shape =
        first.arrays.keySet().stream()
            .filter(first.step.kernel().written()::contains)
            .map(Buffer::layout)
            .map(layout -> layout.replaceAll("\\[(?!\\d++])[^]]*+]", ""))
            .filter(layout -> layout.matches("(\\[\\d++])++"))
            .map(layout -> layout.substring(1, layout.length() - 1).replace("][", "x"))
            .findFirst()
            .orElse("");
    String verb =
        commonEnd(
            steps.stream().map(Step::name).toList(),
            first.step.kernel() instanceof Contraction ? "multiply" : sort(first.leaves().get(0)));
    return method(verb, shape, steps, names);
  }

  /** A name with the layer's if it serves only one, and else with a detail that sets it apart. */
  static String method(String verb, String detail, List<Step> steps, Names names) {
    List<String> layers = layers(steps);
    return layers.size() == 1
        ? joined(List.of(names.stem(layers.get(0)))) + Names.capitalised(verb)
        : Names.isFree(verb + detail) ? verb + detail : verb + "Values";
  }

  /** What leaves of one form do, as an identifier. */
  static String verb(List<Leaf> leaves) {
    return commonEnd(leaves.stream().map(leaf -> leaf.name).toList(), sort(leaves.get(0)));
  }

  /** The comment of a step's method. */
  static String describe(List<Nest> users) {
    Nest first = users.get(0);
    StringBuilder text =
        new StringBuilder(formulas(users.stream().map(nest -> nest.formula).toList()));
    text.append(served(users.stream().map(nest -> nest.step).toList())).append('\n');
    first.arrays.forEach(
        (buffer, name) -> {
          String layouts =
              users.stream()
                  .flatMap(nest -> nest.arrays.entrySet().stream())
                  .filter(array -> array.getValue().equals(name))
                  .map(array -> array.getKey().layout())
                  .filter(layout -> !layout.isEmpty())
                  .distinct()
                  .limit(FORMULAS_GIVEN)
                  .collect(Collectors.joining(" or "));
          if (!layouts.isEmpty()) {
            text.append("\n@param ").append(name).append(' ').append(Names.prose(layouts));
          }
        });
    return text.toString().stripTrailing();
  }

  /** The comment of the method for leaves of one form. */
  static String comment(List<Leaf> leaves) {
    boolean tile = leaves.get(0).name.startsWith("tile");
    return (tile ? "One tile, whose sums stay in registers, of: " : "The inner loops of: ")
        + formulas(leaves.stream().map(leaf -> leaf.formula).toList())
        + served(leaves.stream().map(leaf -> leaf.step).toList());
  }

  private static String formulas(List<String> all) {
    List<String> formulas = all.stream().distinct().toList();
    return formulas.stream().limit(FORMULAS_GIVEN).collect(Collectors.joining("; or "))
        + (formulas.size() > FORMULAS_GIVEN ? "; and the like." : ".");
  }

  private static String served(List<Step> steps) {
    List<String> layers = layers(steps).stream().filter(layer -> !layer.isEmpty()).toList();
    if (layers.size() < 2) {
      return "";
    }
    return layers.stream()
            .limit(LAYERS_NAMED)
            .map(Names::comment)
            .collect(Collectors.joining(", ", "\nFor ", ""))
        + (layers.size() > LAYERS_NAMED
            ? " and " + (layers.size() - LAYERS_NAMED) + " more."
            : ".");
  }

  private static List<String> layers(List<Step> steps) {
    return steps.stream().map(Step::layer).distinct().toList();
  }

  /** The name that all have, or the two or more words that all end in, or else {@code other}. */
  private static String commonEnd(List<String> names, String other) {
    if (Set.copyOf(names).size() == 1) {
      return names.get(0);
    }
    List<String> words = words(names.get(0));
    for (int from = 1; from < words.size() - 1; from++) {
      String end = joined(words.subList(from, words.size()));
      if (names.stream().allMatch(name -> name.endsWith(Names.capitalised(end)))) {
        return end;
      }
    }
    return other;
  }

  /** What a leaf does, judged by its statements. */
  private static String sort(Leaf leaf) {
    List<Expr> stored =
        leaf.statements().stream()
            .filter(Stmt.Store.class::isInstance)
            .map(store -> ((Stmt.Store) store).value())
            .toList();
    if (leaf.statements().stream().anyMatch(Stmt.Assign.class::isInstance)) {
      return "accumulate";
    } else if (stored.stream().allMatch(Expr.Load.class::isInstance)) {
      return "copy";
    } else if (stored.stream().allMatch(Expr.Const.class::isInstance)) {
      return "fill";
    }
    return stored.size() > 1 ? "transform" : "map";
  }

  private static List<String> words(String name) {
    return List.of(name.split("(?=[A-Z])", -1));
  }

  private static String joined(List<String> words) {
    String text = String.join("", words);
    return text.substring(0, 1).toLowerCase(Locale.ROOT) + text.substring(1);
  }
}
