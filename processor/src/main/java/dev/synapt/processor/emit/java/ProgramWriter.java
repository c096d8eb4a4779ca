package dev.synapt.processor.emit.java;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Plan.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.lang.model.element.Modifier;

/** Writes a plan's passes as a class whose methods call the kernels in order. */
final class ProgramWriter {
  static final ParameterSpec CHUNK = ParameterSpec.builder(Source.CHUNK, "chunk").build();
  private static final ParameterSpec STAGE = ParameterSpec.builder(int.class, "stage").build();
  private static final int CASES_IN_A_METHOD = 200;

  private final List<String> lengths;
  private final Plan plan;
  private final Names names;
  private final KernelLibrary library;
  private final TypeSpec.Builder type;
  private final List<MethodSpec> stageMethods = new ArrayList<>();

  private ProgramWriter(
      TypeSpec.Builder type, List<String> lengths, Plan plan, Names names, KernelLibrary library) {
    this.type = type;
    this.lengths = lengths;
    this.plan = plan;
    this.names = names;
    this.library = library;
  }

  /** Adds the plan's constructor and passes to {@code type}. */
  static TypeSpec write(
      TypeSpec.Builder type, Network network, Plan plan, Names names, KernelLibrary library) {
    List<String> lengths = network.lengths().stream().map(Size.Symbol::name).toList();
    ProgramWriter writer = new ProgramWriter(type, lengths, plan, names, library);
    CodeBlock.Builder arguments = CodeBlock.builder().add("$L", plan.chunk());
    for (String length : lengths) {
      arguments.add(", $S", length);
      type.addField(
          FieldSpec.builder(
                  int.class,
                  names.constant(length),
                  Modifier.PRIVATE,
                  Modifier.STATIC,
                  Modifier.FINAL)
              .initializer("$L", lengths.indexOf(length))
              .build());
    }
    CodeBlock slots = Slots.declare(type, plan, names);
    type.addMethod(
        MethodSpec.constructorBuilder()
            .addStatement("super($L)", arguments.build())
            .addCode(slots)
            .addCode(library.isShared(plan) ? "shareForward();\n" : "")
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
      type.addMethod(override(pass).addCode(stage(pass, name, stages.get(0))).build());
      return;
    }
    List<String> calls = new ArrayList<>();
    for (int i = 0; i < stages.size(); i++) {
      calls.add(name + i + "(chunk);");
      stageMethods.add(
          MethodSpec.methodBuilder(name + i)
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
              .addParameter(CHUNK)
              .addCode(stage(pass, name + i, stages.get(i)))
              .build());
    }
    Cases.add(type, override(pass).build(), calls, CASES_IN_A_METHOD, "noSuchStage(stage)");
  }

  private CodeBlock stage(Pass pass, String name, Stage stage) {
    Parts parts = new Parts(type, name, Modifier.STATIC);
    return Source.code(
        new StageWriter(pass, lengths, names, library, parts).print(stage, plan.chunk()));
  }
}
