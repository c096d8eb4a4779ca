package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ParameterSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Group;
import dev.synapt.processor.ir.Plan.Need;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Plan.Rounds;
import dev.synapt.processor.ir.Plan.Stage;
import dev.synapt.processor.ir.Plan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Prints one stage of a pass: its steps in order, each with its layer and formula. */
final class StageWriter {
  private static final ParameterSpec ARRAYS = ParameterSpec.builder(float[][].class, "m").build();

  private static final Pattern PASSES_SAMPLES = Pattern.compile("\\bn\\b");

  private final Pass pass;
  private final List<String> lengths;
  private final Names names;
  private final KernelLibrary library;
  private final Parts parts;

  StageWriter(Pass pass, List<String> lengths, Names names, KernelLibrary library, Parts parts) {
    this.pass = pass;
    this.lengths = lengths;
    this.names = names;
    this.library = library;
    this.parts = parts;
  }

  /** The statements of a stage, for chunks of up to that many samples. */
  String print(Stage stage, int chunk) {
    List<ParameterSpec> scope = List.of(ProgramWriter.CHUNK, ARRAYS);
    List<String> pieces = new ArrayList<>();
    for (Group group : stage.groups()) {
      if (group.block() >= chunk) {
        pieces.addAll(steps(group.steps(), 0, scope));
        continue;
      }
      List<ParameterSpec> inner = with(with(scope, Kernel.FROM), Kernel.SAMPLES);
      String samples =
          group.block() == 1 ? "1" : "Math.min(" + group.block() + ", chunk.samples - from)";
      String body = parts.join(steps(group.steps(), 0, inner), inner);
      pieces.add(
          block(
              StatementPrinter.loop(
                  Kernel.FROM.name(), "0", "chunk.samples", Integer.toString(group.block())),
              PASSES_SAMPLES.matcher(body).find() ? "int n = " + samples + ";\n" + body : body));
    }
    return pieces.isEmpty() ? "" : "float[][] m = chunk.arrays;\n" + parts.join(pieces, scope);
  }

  /** The code for steps that share their first {@code depth} loops, which are open. */
  private List<String> steps(List<Step> steps, int depth, List<ParameterSpec> scope) {
    List<String> pieces = new ArrayList<>();
    int next = 0;
    while (next < steps.size()) {
      int start = next++;
      Step first = steps.get(start);
      if (first.rounds().size() > depth) {
        Rounds rounds = first.rounds().get(depth);
        while (next < steps.size() && steps.get(next).rounds().indexOf(rounds) == depth) {
          next++;
        }
        List<ParameterSpec> inner = with(scope, rounds.counter());
        pieces.add(
            block(
                head(rounds, scope),
                parts.join(steps(steps.subList(start, next), depth + 1, inner), inner)));
      } else if (first.need().equals(Need.ALWAYS)) {
        pieces.add(call(first, scope));
      } else {
        while (next < steps.size()
            && steps.get(next).rounds().size() == depth
            && steps.get(next).need().equals(first.need())) {
          next++;
        }
        List<String> calls =
            steps.subList(start, next).stream().map(step -> call(step, scope)).toList();
        pieces.add(block("if (" + condition(first.need()) + ")", parts.join(calls, scope)));
      }
    }
    return pieces;
  }

  private String head(Rounds rounds, List<ParameterSpec> scope) {
    String counter = rounds.counter().name();
    Size trips =
        rounds
            .trips()
            .substitute(
                symbol -> Size.symbol(number(symbol.name(), scope), symbol.least(), symbol.most()));
    return rounds.reverse()
        ? "for (int "
            + counter
            + " = "
            + trips.plus(-1)
            + "; "
            + counter
            + " >= 0; "
            + counter
            + "--)"
        : StatementPrinter.loop(counter, "0", trips.toString(), "1");
  }

  /** What is derived for one set of learning tensors must serve all that start as late. */
  private String condition(Need need) {
    if (need.tensor() < 0) {
      return "chunk.wantsInputGradient()";
    }
    return need.alone() && pass != Pass.PREPARE
        ? "chunk.learns[" + need.tensor() + "]"
        : "chunk.firstLearning <= " + need.tensor();
  }

  private String call(Step step, List<ParameterSpec> scope) {
    KernelLibrary.Method method = library.method(step);
    List<String> arguments = new ArrayList<>();
    step.kernel()
        .buffers()
        .forEach(
            buffer ->
                arguments.add(
                    (buffer.whole() ? "chunk.longs[" : "m[") + names.constant(buffer) + "]"));
    method.arguments().forEach(argument -> arguments.add(number(argument, scope)));
    String layer = step.layer().isEmpty() ? "" : Names.comment(step.layer()) + ": ";
    return "// "
        + layer
        + method.formula()
        + "\n"
        + method.name()
        + "("
        + String.join(", ", arguments)
        + ");\n";
  }

  /** How a pass spells one of a kernel's run-time numbers. */
  private String number(String name, List<ParameterSpec> scope) {
    if (scope.stream().anyMatch(variable -> variable.name().equals(name))) {
      return name;
    } else if (lengths.contains(name)) {
      return "chunk.sizes[" + names.constant(name) + "]";
    } else if (name.equals(Kernel.SAMPLES.name())) {
      return "chunk.samples";
    }
    return name.equals(Kernel.FROM.name())
        ? "0"
        : name.equals(StripPrinter.ROWS) ? "chunk.rows()" : "chunk." + name;
  }

  private static List<ParameterSpec> with(List<ParameterSpec> scope, Size.Symbol number) {
    return Stream.concat(
            scope.stream(), Stream.of(ParameterSpec.builder(int.class, number.name()).build()))
        .toList();
  }

  private static String block(String head, String body) {
    return head + " {\n" + body.indent(2) + "}\n";
  }
}
