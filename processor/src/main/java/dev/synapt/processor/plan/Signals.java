package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;

/**
 * A layer's tensors, in the paper's terms: its output {@code a = f(z)}, and its delta, the
 * derivative of the loss with respect to {@code z}.
 *
 * @param keepsZ whether {@code z} has a buffer of its own; if not, {@code a} overwrites it
 */
record Signals(Node node, Tensor value, Border deltaBorder, boolean keepsZ) {
  Tensor z() {
    return keepsZ ? tensor("z", Border.NONE) : value;
  }

  Tensor delta() {
    return tensor("dOut", deltaBorder);
  }

  /** The activation whose derivative is cheap enough for whoever writes the delta to apply. */
  Nonlinearity chained() {
    Nonlinearity f = node.activation();
    return f.elementWise() && !Activations.needsInput(f) ? f : Nonlinearity.NONE;
  }

  /** Where one reader puts its share of the output's gradient. */
  Sink share(boolean first, boolean last) {
    return (point, share) -> {
      Expr.Load cell = delta().at(point);
      Expr sum = first ? share : cell.plus(share);
      return new Stmt.Store(
          cell, last ? Activations.chain(chained(), sum, z().at(point), value.at(point)) : sum);
    };
  }

  /** Applies the activation's derivative, if the last share did not. */
  void completeDelta(Site site) {
    Nonlinearity f = node.activation();
    String formula = "dOut = " + Activations.name(f) + "'(z) * dOut";
    if (!f.elementWise()) {
      site.step(
          "softmaxBackward",
          formula,
          new Softmax(f, Grid.exact(site.samples(), node.shape())).backward(value, delta()));
    } else if (!chained().equals(f)) {
      site.map(
          "activateBackward",
          formula,
          node.shape(),
          (point, delta) -> new Stmt.Store(delta().at(point), delta),
          point -> Activations.chain(f, delta().at(point), z().at(point), value.at(point)));
    }
  }

  private Tensor tensor(String role, Border border) {
    return Tensor.channelsLast(
        node.name(), role, node.shape(), Tensor.pad(node.shape().channels()), border);
  }
}
