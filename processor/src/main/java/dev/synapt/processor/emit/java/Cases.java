package dev.synapt.processor.emit.java;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Lines;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;

/** Writes a method that switches on its first parameter, and passes on what it has no room for. */
final class Cases {
  private Cases() {}

  /**
   * Adds {@code head} to a type, with a case for each statement.
   *
   * @param room the most cases in one method
   * @param failure what it throws for any other number
   */
  static void add(
      TypeSpec.Builder type, MethodSpec head, List<String> statements, int room, String failure) {
    String arguments =
        head.parameters().stream().map(ParameterSpec::name).collect(Collectors.joining(", "));
    MethodSpec.Builder method = head.toBuilder();
    for (int start = 0; start < statements.size(); start += room) {
      int end = Math.min(start + room, statements.size());
      Lines lines = new Lines().open("switch (" + head.parameters().get(0).name() + ")");
      for (int i = start; i < end; i++) {
        lines.add("case " + i + " -> " + statements.get(i));
      }
      String next = head.name() + "From" + end;
      lines.add(
          "default -> "
              + (end == statements.size() ? "throw " + failure : next + "(" + arguments + ")")
              + ";");
      type.addMethod(method.addCode(Source.code(lines.close())).build());
      method =
          MethodSpec.methodBuilder(next)
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
              .addParameters(head.parameters());
    }
  }
}
