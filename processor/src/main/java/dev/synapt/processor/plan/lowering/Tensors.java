package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where each stored value is, with the copies that kernels need in other arrangements. */
final class Tensors {
  private final Lowering lowering;
  private final Map<Value, Tensor> tensors = new HashMap<>();
  private final Map<List<Object>, Tensor> copies = new HashMap<>();
  private final Set<Value> outputs;

  Tensors(Lowering lowering, Set<Value> layerOutputs) {
    this.lowering = lowering;
    outputs = layerOutputs;
  }

  /**
   * Whether a vector may be read past the end of a buffer's last value. The caller's own arrays
   * have no slack.
   */
  static boolean hasSlack(Buffer buffer) {
    return buffer.use() != Buffer.Use.INPUT && buffer.use() != Buffer.Use.TARGET;
  }

  @Nullable Tensor find(Value value) {
    return tensors.get(value);
  }

  void put(Value value, Tensor tensor) {
    tensors.put(value, tensor);
  }

  /** Room for a value, whose steps come next. */
  Tensor allocate(Site site, Value value, Arrangement arrangement) {
    String role = outputs.contains(value) ? "out" : Formulas.given(value);
    if (role.isEmpty()) {
      role = site.pass() == Pass.BACKWARD ? "delta" : Formulas.role(value);
    }
    return allocate(site, role, value, arrangement);
  }

  /** The same under a given name. */
  Tensor allocate(Site site, String role, Value value, Arrangement arrangement) {
    Tensor tensor =
        site.schedule()
            .buffers()
            .tensor(site.layer(), role, site.scope(), value.type(), value.shape(), arrangement);
    clearBorder(site, tensor);
    return tensor;
  }

  /** Where sizes vary the border moves, so it is written in each call. */
  static void clearBorder(Site site, Tensor tensor) {
    if (!tensor.border().equals(Border.NONE) && !Size.product(tensor.shape()).isLiteral()) {
      tensor.frame().forEach(side -> Sweeps.fill(site, "clearBorder", side, Expr.ZERO));
    }
  }

  /** A value whose neighbours along an axis can be read as whole panels. */
  Tensor along(Site site, Value value, int axis) {
    Tensor own = lowering.tensor(site, value);
    return own.runsAlong(axis) && (hasSlack(own.buffer()) || own.takesPanels(axis))
        ? own
        : copy(site, value, Arrangement.along(axis, own.order()));
  }

  /**
   * An image with its channels last and zeros around it.
   *
   * @param vectors whether its channels are read a vector at a time
   */
  Tensor image(Site site, Value value, Border border, boolean vectors) {
    Tensor own = lowering.tensor(site, value);
    boolean runs =
        vectors
            ? own.runsAlong(1) && (hasSlack(own.buffer()) || own.takesPanels(1))
            : own.runsAlong(1) || value.size(1).is(1);
    if (runs && own.border().union(border).equals(own.border())) {
      return own;
    }
    Arrangement all = lowering.orders().forWindows(value);
    boolean padded = vectors || value.size(1).most() >= Kernel.ALIGNMENT;
    return copy(
        site,
        value,
        new Arrangement(
            Arrangement.CHANNELS_LAST, padded, all == null ? border : all.border().union(border)));
  }

  /** A value in another arrangement, made once for all the readers that can count on it. */
  Tensor copy(Site reader, Value value, Arrangement arrangement) {
    Site site = reader.of(value);
    List<Object> key = List.of(value, arrangement, site.pass());
    Tensor copy =
        copies.getOrDefault(key, copies.get(List.<Object>of(value, arrangement, Pass.FORWARD)));
    if (copy == null) {
      copy = allocate(site, "arranged", value, arrangement);
      Sweeps.store(
          site,
          "arrange",
          copy.buffer().role()
              + " = "
              + lowering.formulas().of(value)
              + ", in the order that its reader needs",
          copy,
          (body, point, lane) -> new Reader(lowering, site, body).read(value, point));
      copies.put(key, copy);
    }
    return copy;
  }
}
