package dev.synapt.processor.emit.java;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.plan.layout.Buffers;
import dev.synapt.processor.plan.tiling.Division;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A step's outer loops, and the leaves in them, whose methods are known only later. */
final class Nest {
  /** The parameter that tells a thread which rounds are its own. */
  static final String SHARE = "share";

  final Step step;
  final String formula;
  final Map<Buffer, String> arrays;

  /** What it takes after its arrays. */
  final List<String> numbers;

  final Lines lines = new Lines();

  /** The leaves, by the number of the line that holds the place of their call. */
  private final Map<Integer, Leaf> calls = new HashMap<>();

  private final List<Leaf> leaves = new ArrayList<>();

  private final boolean shared;

  /** The depth of the loop whose rounds the threads share, or −1. */
  private int dividedAt = -1;

  /** If it is {@code shared}, several threads may run it at once, and each cell falls to one. */
  Nest(Step step, boolean shared) {
    this.step = step;
    this.shared = shared;
    arrays = Wording.arrays(step);
    formula = ownFormula();
    numbers = new ArrayList<>(step.kernel().arguments().stream().map(Size.Symbol::name).toList());
    if (shared) {
      numbers.add(SHARE);
    }
  }

  /** Opens a loop over each range that has several rounds. They may be the {@code last} loops. */
  void loops(List<Range> ranges, boolean last) {
    List<Range> real = ranges.stream().filter(range -> !range.isUnit()).toList();
    for (int i = 0; i < real.size(); i++) {
      loop(real.get(i).name(), Size.ZERO, real.get(i).count(), 1, last && i == real.size() - 1);
    }
  }

  /** Opens a loop whose rounds are independent. It is the {@code last} if it will hold no other. */
  void loop(String name, Size start, Size end, int stride, boolean last) {
    if (isUndivided() && Division.suits(end.minus(start), Size.of(stride), last)) {
      dividedAt = lines.depth();
      String first = "share.first(" + start + ", " + end + ", " + stride + ")";
      lines.open(
          "for (int "
              + name
              + " = "
              + first
              + "; "
              + name
              + " < "
              + end
              + "; "
              + name
              + " = share.next())");
    } else {
      open(StatementPrinter.loop(name, start.toString(), end.toString(), Integer.toString(stride)));
    }
  }

  /** Opens a block that no threads share out. */
  void open(String head) {
    dividedAt = lines.depth() > dividedAt ? dividedAt : -1;
    lines.open(head);
  }

  /** Has {@code work} add lines that a single thread runs. */
  void once(Runnable work) {
    if (isUndivided()) {
      open("if (share.begins())");
      work.run();
      lines.add("share.ends();").close();
    } else {
      work.run();
    }
  }

  private boolean isUndivided() {
    return shared && (dividedAt < 0 || lines.depth() <= dividedAt);
  }

  /** Adds a call of a method that does those statements. */
  void call(String name, List<Stmt> body, @Nullable String lane, Predicate<Leaf.Hole> pinned) {
    Leaf leaf = new Leaf(name, step, formula, body, lane, arrays, pinned);
    leaves.add(leaf);
    once(
        () -> {
          calls.put(lines.size(), leaf);
          lines.add(";");
        });
  }

  /** The step's formula, with other layers' buffers by the names that they have here. */
  private String ownFormula() {
    String formula = step.formula();
    for (Map.Entry<Buffer, String> array : arrays.entrySet()) {
      Buffer buffer = array.getKey();
      String name =
          (buffer.layer().isEmpty() ? "" : Buffers.identifier(buffer.layer()) + ".")
              + buffer.role();
      formula = formula.replaceAll("(?<![\\w./])" + Pattern.quote(name) + "\\b", array.getValue());
    }
    return Names.prose(formula);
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
        if (hole.kind() != Leaf.Kind.ORIGIN || !hole.value().toString().contains(" ")) {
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
      text.append(indent + method.entry() + "(" + String.join(", ", arguments) + ");\n");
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
