package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;

/** Fourier transforms, as products with their matrices, and the windows that go with them. */
final class Signals {
  /** The matrix grows with the square of the length. */
  private static final int LONGEST = 4096;

  private Signals() {}

  static void addTo(Operators table) {
    table.add("HannWindow", call -> window(call, 0.5, 0.5, 0));
    table.add("HammingWindow", call -> window(call, 25.0 / 46, 21.0 / 46, 0));
    table.add("BlackmanWindow", call -> window(call, 0.42, 0.5, 0.08));
    table.add("DFT", Signals::fourier);
    table.add("STFT", Signals::shortTime);
  }

  private static Value window(Call call, double constant, double first, double second) {
    int size = call.sizes(0).get(0).literal();
    double step = 2 * Math.PI / (call.flag("periodic", true) ? size : size - 1);
    Data values =
        Data.reals(
            Type.DOUBLE,
            List.of(size),
            i ->
                constant
                    - first * StrictMath.cos(step * i)
                    + second * StrictMath.cos(2 * step * i));
    return call.graph().constant(values).cast(call.type("output_datatype", Type.FLOAT));
  }

  private static Value fourier(Call call) {
    Value x = call.in(0);
    int axis = x.axis((int) call.real("axis", 2, call.opset() < 20 ? 1 : -2));
    Size length = call.has(1) ? call.sizes(1).get(0) : x.size(axis);
    boolean inverse = call.flag("inverse", false);
    boolean oneSided = call.flag("onesided", false);
    Misfit.unless(!inverse || !oneSided, "it is both inverse and one-sided");
    Value rows = Axes.move(x.slice(axis, Size.ZERO, length.min(x.size(axis)), 1), axis, -2);
    return Axes.move(transform(rows, length.literal(), inverse, oneSided), -2, axis);
  }

  private static Value shortTime(Call call) {
    Value x = call.in(0).rank() == 2 ? call.in(0).unsqueeze(-1) : call.in(0);
    int step = call.sizes(1).get(0).literal();
    Size length = call.has(3) ? call.sizes(3).get(0) : call.in(2).size(0);
    Value starts = call.graph().iota(Type.INT64, x.size(1).minus(length).over(step).plus(1), 0, 2);
    Value frames =
        x.gather(1, starts.times(step).plus(call.graph().iota(Type.INT64, length, 1, 2)));
    Value windowed = call.has(2) ? frames.times(call.in(2).unsqueeze(-1)) : frames;
    return transform(windowed, length.literal(), false, call.flag("onesided", true));
  }

  /**
   * Of {@code [..., n, 1]} if real or {@code [..., n, 2]} if complex, as if zeros made it longer.
   */
  private static Value transform(Value x, int length, boolean inverse, boolean oneSided) {
    int parts = x.size(-1).literal();
    Misfit.unless(parts == 1 || parts == 2, "its last axis must have the size 1 or 2");
    Misfit.unless(length > 0 && length <= LONGEST, "its length must be from 1 to %s", LONGEST);
    int bins = oneSided ? length / 2 + 1 : length;
    Data matrix =
        Data.reals(
            x.type(),
            List.of(x.size(-2).literal() * parts, 2 * bins),
            i -> {
              int row = i / (2 * bins);
              int column = i % (2 * bins);
              double turns = (double) (row / parts * (column / 2) % length) / length;
              double quarters = row % parts - column % 2;
              double cos = StrictMath.cos(Math.PI * ((inverse ? 2 : -2) * turns + quarters / 2));
              return x.type().round(inverse ? cos / length : cos);
            });
    Value product =
        Composites.matmul(Axes.merge(x, x.rank() - 2, x.rank()), x.graph().constant(matrix));
    return Axes.split(product, -1, bins);
  }
}
