package dev.synapt.processor.emit.java;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import dev.synapt.processor.ir.Buffer;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.Modifier;

/** A printed static method that has no name yet, so that equal ones can be found. */
record Routine(List<Array> arrays, List<String> numbers, String body) {
  /** A parameter that holds floats or, if {@code whole}, longs. */
  record Array(String name, boolean whole) {}

  static Routine of(Map<Buffer, String> arrays, List<String> numbers, String body) {
    return new Routine(
        arrays.entrySet().stream()
            .map(array -> new Array(array.getValue(), array.getKey().whole()))
            .toList(),
        List.copyOf(numbers),
        body);
  }

  MethodSpec method(String name, String comment) {
    MethodSpec.Builder method = MethodSpec.methodBuilder(name);
    if (!comment.isEmpty()) {
      method.addJavadoc("$L\n", comment);
    }
    arrays.forEach(
        array -> method.addParameter(array.whole ? long[].class : float[].class, array.name));
    numbers.forEach(
        number ->
            method.addParameter(
                number.equals(StripPrinter.ROWS)
                    ? Source.ROWS
                    : number.equals(Nest.SHARE) ? Source.SHARE : TypeName.INT,
                number));
    return method.addModifiers(Modifier.STATIC).addCode(Source.code(body)).build();
  }
}
