package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.walk.Trace;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The layers made so far, each with a name of its own. Some will turn out to lead nowhere. */
final class Drafts {
  private static final int LONGEST_NAME = 200;

  private final List<Draft> all = new ArrayList<>();
  private final Set<String> names = new HashSet<>();

  /** Adds a layer, under this name or one like it. */
  Draft add(
      String name,
      String kind,
      List<Draft> inputs,
      List<Integer> shape,
      Function<Trace, Value> value) {
    int kept = Math.min(LONGEST_NAME, name.codePointCount(0, name.length()));
    String stem = name.isEmpty() ? "layer" : name.substring(0, name.offsetByCodePoints(0, kept));
    String unique = stem;
    for (int n = 2; !names.add(unique); n++) {
      unique = stem + "_" + n;
    }
    all.add(new Draft(unique, kind, inputs, shape, value));
    return all.get(all.size() - 1);
  }

  /** Adds a layer that will show the result of the node which makes it. */
  Draft add(String name, String kind, List<Draft> inputs, List<Integer> shape) {
    return add(
        name,
        kind,
        inputs,
        shape,
        walk -> {
          throw new IllegalStateException("No node gives the layer " + name);
        });
  }

  /** Adds a layer whose output is a function of another's. */
  Draft after(
      Draft source, String name, String kind, List<Integer> shape, UnaryOperator<Value> function) {
    return add(name, kind, List.of(source), shape, source.value.andThen(function));
  }

  /** All of them in order, the input first. */
  List<Draft> all() {
    return all;
  }

  /** Those that lead to one, in order. */
  List<Draft> leadingTo(Draft end) {
    Set<Draft> needed = new HashSet<>(List.of(end));
    for (int i = all.size() - 1; i >= 0; i--) {
      if (needed.contains(all.get(i))) {
        needed.addAll(all.get(i).inputs);
      }
    }
    return all.stream().filter(needed::contains).toList();
  }
}
