package dev.synapt.processor.emit.java;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Parameter;
import dev.synapt.processor.plan.Plan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.lang.model.element.Modifier;

/** Tells the runtime which arrays a plan needs, in the constructor of a {@code Program}. */
public final class Slots {
  private Slots() {}

  /**
   * Adds a constant for each buffer to {@code program}, and returns the constructor's statements.
   */
  public static CodeBlock declare(TypeSpec.Builder program, Graph graph, Plan plan, Names names) {
    plan.slotOf()
        .forEach(
            (buffer, slot) ->
                program.addField(
                    FieldSpec.builder(
                            int.class,
                            names.constant(buffer),
                            Modifier.PRIVATE,
                            Modifier.STATIC,
                            Modifier.FINAL)
                        .initializer("$L", slot)
                        .build()));
    Map<List<String>, Integer> owners = owners(graph);
    List<CodeBlock> calls = new ArrayList<>();
    plan.passes()
        .forEach(
            (pass, stages) ->
                calls.add(CodeBlock.of("stages($T.$L, $L);\n", Source.PASS, pass, stages.size())));
    for (Plan.Slot slot : plan.slots()) {
      Buffer buffer = slot.owner();
      String name = names.constant(buffer);
      calls.add(
          switch (slot.use()) {
            case PARAMETER, GRADIENT, MODE ->
                CodeBlock.of(
                    "bind($L, $T.$L, $L);\n",
                    name,
                    Source.USE,
                    slot.use(),
                    Objects.requireNonNull(owners.get(List.of(buffer.layer(), buffer.role()))));
            default ->
                CodeBlock.of(
                    "allocate($L, $T.$L, $L);\n", name, Source.USE, slot.use(), slot.length());
          });
    }
    plan.views()
        .values()
        .forEach(
            view ->
                calls.add(
                    CodeBlock.of(
                        "view($L, $L, $L, $L);\n",
                        names.constant(view.buffer()),
                        view.offset(),
                        view.rowStride(),
                        view.pitch())));
    return Source.sequence(program, "declare", List.of(), CodeBlock.of(""), calls);
  }

  /** The index of the tensor, or of the layer, behind each buffer that the runtime owns. */
  private static Map<List<String>, Integer> owners(Graph graph) {
    Map<List<String>, Integer> owners = new HashMap<>();
    int tensor = 0;
    int layer = 0;
    for (Node node : graph.layers()) {
      owners.put(List.of(node.name(), "training"), layer++);
      for (Parameter parameter : graph.parameters(node)) {
        owners.put(List.of(node.name(), parameter.field()), tensor);
        owners.put(List.of(node.name(), parameter.field() + "Gradient"), tensor++);
      }
    }
    return owners;
  }
}
