package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.layer.Shape;
import java.util.List;

/** {@code scale · x + shift} with saved constants, repeated along each size that they have as 1. */
record Scaling(Shape constants) implements Lowering {
  /** The constants lie channels last, like the values that they meet. */
  static Layout layout(Shape constants) {
    int pitch = pitch(constants);
    List<Integer> strides =
        switch (constants.rank()) {
          case 1 -> List.of(1);
          case 2 -> List.of(1, pitch);
          default -> List.of(1, constants.width() * pitch, pitch);
        };
    return Layout.strided(
        constants.height() * constants.width() * pitch, constants.sizes(), strides);
  }

  @Override
  public void forward(Site site, Sink out) {
    site.map(
        "forward",
        site.formula("scale * in + shift"),
        site.shape(),
        out,
        point ->
            site.input()
                .at(point)
                .times(constant(site, "scale", point))
                .plus(constant(site, "shift", point)));
  }

  @Override
  public void backward(Site site, Tensor delta, List<Sink> inputs) {
    site.toInput(0)
        .map(
            "backward",
            "dIn = scale * dOut",
            site.shape(),
            inputs.get(0),
            point -> delta.at(point).times(constant(site, "scale", point)));
  }

  private Expr constant(Site site, String field, Point point) {
    Affine index =
        along(constants.height(), point.y())
            .then(constants.width(), along(constants.width(), point.x()))
            .then(pitch(constants), along(constants.channels(), point.channel()));
    return Buffer.fixed(site.node().name(), field, Buffer.Use.PARAMETER, layout(constants).length())
        .at(index);
  }

  private static Affine along(int size, Affine index) {
    return size == 1 ? Affine.ZERO : index;
  }

  private static int pitch(Shape constants) {
    return constants.channels() == 1 ? 1 : Tensor.pad(constants.channels());
  }
}
