package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Kernel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Makes one plan's buffers, each with a role of its own within its layer. */
public final class Buffers {
  private final Map<List<String>, Integer> uses = new HashMap<>();

  /** None so far. */
  public Buffers() {}

  /** Any text as a role, such as {@code outProjWeight} for {@code out_proj.weight}. */
  public static String identifier(String text) {
    StringBuilder role = new StringBuilder();
    for (String word : text.split("[^A-Za-z0-9]+", -1)) {
      role.append(
          word.isEmpty() || role.length() == 0
              ? word
              : word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1));
    }
    return role.length() == 0 || Character.isDigit(role.charAt(0))
        ? "tensor" + role
        : role.toString();
  }

  /** Sizes as a buffer's layout. */
  public static String words(List<Size> sizes) {
    String text =
        sizes.stream()
            .filter(size -> !size.is(1))
            .map(size -> "[" + size + "]")
            .collect(Collectors.joining());
    return text.isEmpty() ? "[1]" : text;
  }

  /** A role that the layer does not have yet. */
  public String role(String layer, String base) {
    int number = uses.merge(List.of(layer, base.toLowerCase(Locale.ROOT)), 1, Integer::sum);
    return number == 1 ? base : role(layer, base + number);
  }

  /** Floats that all samples share. */
  public Buffer shared(String layer, String role, Buffer.Use use, List<Size> sizes) {
    return Buffer.shared(layer, role(layer, role), use, Size.product(sizes), words(sizes));
  }

  /**
   * Room for a value, which is {@link Buffer.Use#DERIVED} if it follows from the parameters alone.
   */
  public Tensor tensor(
      String layer,
      String role,
      Value.Scope scope,
      Type type,
      List<Size> shape,
      Arrangement arrangement) {
    Size[] strides = new Size[shape.size()];
    List<Size> extents = new ArrayList<>();
    Size length = Size.ONE;
    for (int i = shape.size() - 1; i >= 0; i--) {
      int axis = arrangement.order().get(i);
      strides[axis] = length;
      extents.add(0, arrangement.extent(axis, shape.get(axis)));
      length = length.times(extents.get(0));
    }
    Border border = arrangement.border();
    boolean framed = !border.equals(Border.NONE);
    boolean perSample = scope == Value.Scope.SAMPLE;
    Buffer buffer =
        new Buffer(
            layer,
            role(layer, role),
            scope.compareTo(Value.Scope.CALL) < 0 ? Buffer.Use.DERIVED : Buffer.Use.CHUNK,
            0,
            Kernel.pad(length),
            perSample,
            type.isInteger(),
            framed && length.isLiteral() ? extents + " " + border : "",
            words(extents));
    Size sampleStride = perSample ? buffer.length() : Size.ZERO;
    Size start =
        framed ? strides[2].times(border.top()).plus(strides[3].times(border.left())) : Size.ZERO;
    return new Tensor(
        buffer,
        shape,
        Kernel.FROM.size().times(sampleStride).plus(start),
        sampleStride,
        List.of(strides),
        border,
        arrangement.padded() ? arrangement.lane() : -1,
        !framed);
  }
}
