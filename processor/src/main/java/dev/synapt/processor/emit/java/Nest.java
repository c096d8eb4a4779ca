package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A step's outer loops, and the leaves in them, whose methods are known only later. */
final class Nest {
  final Step step;
  final Map<Buffer, String> arrays;

  /** What it takes after its arrays. */
  final List<String> numbers;

  final Lines lines = new Lines();

  /** The leaves, by the number of the line that holds the place of their call. */
  private final Map<Integer, Leaf> calls = new HashMap<>();

  private final List<Leaf> leaves = new ArrayList<>();

  Nest(Step step) {
    this.step = step;
    arrays = Names.parameters(step.layer(), step.kernel());
    numbers = new ArrayList<>(step.kernel().arguments().stream().map(Size.Symbol::name).toList());
  }

  /** Adds a call of a method that does those statements. */
  void call(String name, List<Stmt> body, @Nullable String lane, Predicate<Leaf.Hole> pinned) {
    Leaf leaf = new Leaf(name, step.formula(), body, lane, arrays, pinned);
    calls.put(lines.size(), leaf);
    leaves.add(leaf);
    lines.add(";");
  }

  List<Leaf> leaves() {
    return leaves;
  }

  /** The method, in which each place where a leaf starts has a name. */
  Routine print(Function<Leaf, LeafMethod> methods) {
    Set<String> variables = Names.variables(step.kernel());
    variables.addAll(arrays.values());
    List<Local> locals = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    List<String> all = lines.toString().lines().toList();
    for (int i = 0; i < all.size(); i++) {
      String line = all.get(i);
      String indent = line.substring(0, line.length() - line.stripLeading().length());
      locals.removeIf(local -> local.depth > indent.length());
      Leaf leaf = calls.get(i);
      if (leaf == null) {
        text.append(line).append('\n');
        continue;
      }
      LeafMethod method = methods.apply(leaf);
      List<String> arguments = new ArrayList<>(leaf.arrays);
      for (LeafMethod.Number number : method.numbers) {
        Leaf.Hole hole = leaf.holes.get(number.hole());
        if (hole.kind() != Leaf.Kind.ORIGIN || hole.value().terms().isEmpty()) {
          arguments.add(hole.value().toString());
          continue;
        }
        Local local = locals.stream().filter(old -> old.holds(hole, leaf)).findAny().orElse(null);
        if (local == null) {
          Set<String> taken = new HashSet<>(variables);
          locals.forEach(old -> taken.add(old.name));
          String array = leaf.arrays.get(hole.array());
          local =
              new Local(Names.unique(array + "At", taken), array, hole.value(), indent.length());
          locals.add(local);
          text.append(indent + "int " + local.name + " = " + local.value + ";\n");
        }
        arguments.add(local.name);
      }
      text.append(indent + method.qualifiedName() + "(" + String.join(", ", arguments) + ");\n");
    }
    return Routine.of(arrays, numbers, text.toString());
  }

  /** A named place in an array, in scope while lines are indented that far. */
  private record Local(String name, String array, Affine value, int depth) {
    boolean holds(Leaf.Hole hole, Leaf leaf) {
      return value.equals(hole.value()) && array.equals(leaf.arrays.get(hole.array()));
    }
  }
}
