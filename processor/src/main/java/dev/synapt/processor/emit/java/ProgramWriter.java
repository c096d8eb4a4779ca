package dev.synapt.processor.emit.java;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.emit.text.StatementPrinter;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.plan.Plan;
import dev.synapt.processor.plan.Plan.Group;
import dev.synapt.processor.plan.Plan.Pass;
import dev.synapt.processor.plan.Plan.Stage;
import dev.synapt.processor.plan.Plan.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.lang.model.element.Modifier;

/** Writes a plan's passes as a class whose methods call the kernels in order. */
final class ProgramWriter {
  private static final ParameterSpec CHUNK = ParameterSpec.builder(Source.CHUNK, "chunk").build();
  private static final ParameterSpec STAGE = ParameterSpec.builder(int.class, "stage").build();
  private static final int WIDTH = 100;
  private static final int CASES_IN_A_METHOD = 200;

  private final Plan plan;
  private final Names names;
  private final KernelLibrary library;
  private final TypeSpec.Builder type;
  private final List<MethodSpec> stageMethods = new ArrayList<>();

  private ProgramWriter(TypeSpec.Builder type, Plan plan, Names names, KernelLibrary library) {
    this.type = type;
    this.plan = plan;
    this.names = names;
    this.library = library;
  }

  /** Adds the plan's constructor and passes to {@code type}. */
  static TypeSpec write(
      TypeSpec.Builder type, Graph graph, Plan plan, Names names, KernelLibrary library) {
    ProgramWriter writer = new ProgramWriter(type, plan, names, library);
    CodeBlock slots = Slots.declare(type, graph, plan, names);
    type.addMethod(
        MethodSpec.constructorBuilder()
            .addStatement("super($L)", plan.chunk())
            .addCode(slots)
            .build());
    plan.passes().forEach(writer::pass);
    return type.addMethods(writer.stageMethods).build();
  }

  /** The method of the runtime's {@code Program} that runs a pass. */
  static MethodSpec.Builder override(Pass pass) {
    return MethodSpec.methodBuilder(pass.name().toLowerCase(Locale.ROOT))
        .addAnnotation(Override.class)
        .addModifiers(Modifier.PUBLIC)
        .addParameter(STAGE)
        .addParameter(CHUNK);
  }

  private void pass(Pass pass, List<Stage> stages) {
    String name = pass.name().toLowerCase(Locale.ROOT);
    if (stages.size() == 1) {
      type.addMethod(override(pass).addCode(stage(name, stages.get(0))).build());
      return;
    }
    Lines cases = new Lines();
    MethodSpec.Builder method = override(pass);
    for (int i = 0; i < stages.size(); i++) {
      if (i % CASES_IN_A_METHOD == 0) {
        cases = new Lines().open("switch (stage)");
      }
      cases.add("case " + i + " -> " + name + i + "(chunk);");
      stageMethods.add(
          MethodSpec.methodBuilder(name + i)
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
              .addParameter(CHUNK)
              .addCode(stage(name + i, stages.get(i)))
              .build());
      if (i == stages.size() - 1) {
        type.addMethod(
            method
                .addCode(Source.code(cases.add("default -> throw noSuchStage(stage);").close()))
                .build());
      } else if ((i + 1) % CASES_IN_A_METHOD == 0) {
        String next = name + "From" + (i + 1);
        type.addMethod(
            method
                .addCode(Source.code(cases.add("default -> " + next + "(stage, chunk);").close()))
                .build());
        method =
            MethodSpec.methodBuilder(next)
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                .addParameter(STAGE)
                .addParameter(CHUNK);
      }
    }
  }

  private CodeBlock stage(String name, Stage stage) {
    return Source.sequence(
        type,
        name,
        List.of(CHUNK),
        CodeBlock.of("float[][] m = chunk.arrays;\n"),
        stage.groups().stream().map(this::group).toList(),
        Modifier.STATIC);
  }

  private CodeBlock group(Group group) {
    Lines lines = new Lines();
    boolean loops = group.block() < plan.chunk();
    if (loops) {
      lines.open(
          StatementPrinter.loop(
              Kernel.FROM, "0", "chunk.samples", Integer.toString(group.block())));
      if (group.block() > 1) {
        lines.add("int n = Math.min(" + group.block() + ", chunk.samples - from);");
      }
    }
    int depth = lines.depth();
    for (Step step : group.steps()) {
      if (!step.optional()) {
        lines.closeTo(depth);
      } else if (lines.depth() == depth) {
        lines.open("if (chunk.wantsInputGradient)");
      }
      lines.add("// " + Names.comment(step.layer()) + ": " + step.formula());
      call(lines, step, loops);
    }
    return Source.code(lines.closeTo(0));
  }

  private void call(Lines lines, Step step, boolean inBlock) {
    List<String> arguments = new ArrayList<>();
    step.kernel().buffers().forEach(buffer -> arguments.add("m[" + names.constant(buffer) + "]"));
    KernelLibrary.Method method = library.method(step);
    for (String argument : method.arguments()) {
      arguments.add(
          switch (argument) {
            case Kernel.SAMPLES -> inBlock ? argument : "chunk.samples";
            case Kernel.FROM -> argument;
            case StripPrinter.ROWS -> "chunk.rows()";
            default -> "chunk." + argument;
          });
    }
    StringBuilder line = new StringBuilder(method.name()).append('(');
    for (int i = 0; i < arguments.size(); i++) {
      if (i > 0 && line.length() + arguments.get(i).length() > WIDTH) {
        lines.add(line.toString().stripTrailing());
        line = new StringBuilder("    ");
      }
      line.append(arguments.get(i)).append(i == arguments.size() - 1 ? ");" : ", ");
    }
    lines.add(line.toString());
  }
}
