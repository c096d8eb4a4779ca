package dev.synapt.processor.emit.java;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;

/** Cuts a long run of calls into private methods, since HotSpot compiles none over 8,000 bytes. */
final class Parts {
  /** A method that passes this many arguments stays far below that. */
  private static final int ARGUMENTS_IN_A_METHOD = 500;

  private final TypeSpec.Builder type;
  private final String name;
  private final Modifier[] modifiers;
  private int count;

  /** The methods are added to {@code type}, and called {@code name} and a number. */
  Parts(TypeSpec.Builder type, String name, Modifier... modifiers) {
    this.type = type;
    this.name = name;
    this.modifiers = modifiers;
  }

  /** Code that runs the pieces in order. They may name those variables. */
  String join(List<String> pieces, List<ParameterSpec> variables) {
    List<StringBuilder> parts = new ArrayList<>(List.of(new StringBuilder()));
    long passed = 0;
    for (String piece : pieces) {
      long more =
          piece
              .lines()
              .filter(line -> !line.stripLeading().startsWith("//"))
              .flatMapToInt(String::chars)
              .filter(c -> c == ',' || c == ')')
              .count();
      if (passed > 0 && passed + more > ARGUMENTS_IN_A_METHOD) {
        parts.add(new StringBuilder());
        passed = 0;
      }
      parts.get(parts.size() - 1).append(piece);
      passed += more;
    }
    if (parts.size() == 1) {
      return parts.get(0).toString();
    }
    String arguments =
        variables.stream().map(ParameterSpec::name).collect(Collectors.joining(", "));
    List<String> calls = new ArrayList<>();
    for (StringBuilder part : parts) {
      String method = name + "Part" + ++count;
      type.addMethod(
          MethodSpec.methodBuilder(method)
              .addModifiers(Modifier.PRIVATE)
              .addModifiers(modifiers)
              .addParameters(variables)
              .addCode(Source.code(part.toString()))
              .build());
      calls.add(method + "(" + arguments + ");\n");
    }
    return join(calls, variables);
  }
}
