package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.layer.Shape;
import java.util.List;

/** Dropout. The mask is a hash of the sample's key and the cell, so backward draws it again. */
record Dropping(double drop) implements Lowering {
  @Override
  public void forward(Site site, Sink out) {
    site.map(
        "forward",
        site.formula("in * mask / (1 - " + (float) drop + ")"),
        site.shape(),
        out,
        point -> masked(site, point, site.input()));
  }

  @Override
  public void backward(Site site, Tensor delta, List<Sink> inputs) {
    site.toInput(0)
        .map(
            "backward",
            "dIn = dOut * mask / (1 - drop)",
            site.shape(),
            inputs.get(0),
            point -> masked(site, point, delta));
  }

  private Expr masked(Site site, Point point, Tensor values) {
    Shape shape = site.shape();
    // The layer's name sets its masks apart from those of other layers.
    int salt = site.node().name().hashCode() * 0x9E3779B1 >>> 2;
    Affine cell =
        point
            .y()
            .then(shape.width(), point.x())
            .then(Tensor.pad(shape.channels()), point.channel())
            .plus(salt);
    Expr random = new Expr.Random(site.perSample("key", Buffer.Use.KEY), cell);
    Expr scale = site.mode().ifAbove(Expr.ZERO, Expr.of(1 / (1 - drop)), Expr.ONE);
    return random.ifBelow(site.mode().times(drop), Expr.ZERO, values.at(point).times(scale));
  }
}
