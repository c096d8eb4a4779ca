package dev.synapt.processor.emit.java;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.Modifier;

/** Tells the runtime which arrays a plan needs, in the constructor of a {@code Program}. */
final class Slots {
  private Slots() {}

  /**
   * Adds a constant for each buffer to {@code program}, and returns the constructor's statements.
   */
  static CodeBlock declare(TypeSpec.Builder program, Plan plan, Names names) {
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
    List<String> calls = new ArrayList<>();
    plan.passes()
        .forEach(
            (pass, stages) -> calls.add("stages(Pass." + pass + ", " + stages.size() + ");\n"));
    plan.slots().forEach(slot -> calls.add(declare(slot, names)));
    plan.views().forEach(view -> calls.add(declare(view, names)));
    return Source.code(new Parts(program, "declare").join(calls, List.of()));
  }

  private static String declare(Plan.Slot slot, Names names) {
    Buffer buffer = slot.owner();
    String which = "(" + names.constant(buffer) + ", Use." + slot.use() + ", ";
    return switch (slot.use()) {
      case INPUT, OUTPUT, PARAMETER, GRADIENT, MODE, CONSTANT ->
          "bind" + which + buffer.number() + ");\n";
      case TARGET, INPUT_GRADIENT, ROW_WEIGHT, COST, KEY -> "bind" + which + "0);\n";
      case DERIVED, BATCH, WORKER, CHUNK -> {
        Size length = slot.lengths().stream().distinct().reduce(Size::max).orElseThrow();
        yield buffer.whole() || !length.isLiteral()
            ? (buffer.whole() ? "allocateLongs" : "allocate") + which + quoted(length) + ");\n"
            : "allocate" + which + length.literal() + ");\n";
      }
    };
  }

  private static String declare(Plan.View view, Names names) {
    StringBuilder call =
        new StringBuilder("view(" + names.constant(view.buffer()) + ", " + quoted(view.offset()));
    for (int axis = 0; axis < view.shape().size(); axis++) {
      call.append(", " + quoted(view.shape().get(axis)) + ", " + quoted(view.strides().get(axis)));
    }
    return call + ");\n";
  }

  private static String quoted(Size formula) {
    return "\"" + formula + "\"";
  }
}
