package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.plan.layout.Buffers;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.List;

/** The buffers that the runtime fills and reads. */
final class Ports {
  private final Lowering lowering;
  private final Network network;

  Ports(Lowering lowering, Network network) {
    this.lowering = lowering;
    this.network = network;
  }

  /** The one float that a buffer has for a point's sample. */
  static Expr.Load ofSample(String role, Buffer.Use use, Point point) {
    return new Buffer("", role, use, 0, Size.ONE, true, false, "", "[1]")
        .at(point.sample().plus(Kernel.FROM.size()));
  }

  Expr ambient(Op.Ambient op, Point point) {
    return switch (op.fact()) {
      case MODE ->
          new Buffer(
                  op.layer(),
                  "training",
                  Buffer.Use.MODE,
                  network.layers().stream().map(Network.Layer::name).toList().indexOf(op.layer()),
                  Size.ONE,
                  false,
                  false,
                  "",
                  "[1]")
              .at(Affine.ZERO);
      case BATCH -> Expr.of(Affine.of(Kernel.BATCH.size()));
      case ROW_WEIGHT -> ofSample("rowWeight", Buffer.Use.ROW_WEIGHT, point);
    };
  }

  /** Where an {@link Op.Input} is: a port, the target, or the gradient that stands in its place. */
  Tensor input(Value value) {
    int number = network.inputs().stream().map(Network.Port::value).toList().indexOf(value);
    return number < 0
        ? tensor("target", Buffer.Use.TARGET, 0, value)
        : tensor(numbered("input", number, network.inputs()), Buffer.Use.INPUT, number, value);
  }

  /** Copies the outputs and the guards' findings to the caller. */
  void outputs(Site site) {
    int ports = network.outputs().size();
    for (int i = 0; i < ports; i++) {
      give(
          site,
          numbered("output", i, network.outputs()),
          Buffer.Use.OUTPUT,
          i,
          network.outputs().get(i).value());
    }
    for (int i = 0; i < network.guards().size(); i++) {
      give(
          site,
          "offender" + (i + 1),
          Buffer.Use.OUTPUT,
          ports + i,
          network.guards().get(i).offender());
    }
  }

  /** Copies a value to one of the runtime's buffers. What a filled network leaves out is 0. */
  void give(Site reader, String role, Buffer.Use use, int number, Value value) {
    Site site = reader.named(value.layer());
    Tensor target = tensor(role, use, number, value);
    Sweeps.store(
        site,
        Buffers.identifier("give " + role),
        role + " = " + lowering.formulas().of(value),
        target,
        (body, point, lane) -> new Reader(lowering, site, body).along(lane).read(value, point));
    List<Size> extents = extents(value);
    for (int axis = 0; axis < value.rank(); axis++) {
      Size size = value.size(axis);
      Sweeps.fill(
          site,
          "clearRest",
          Tensor.dense(target.buffer(), extents, extents)
              .part(axis, size, extents.get(axis).minus(size)),
          value.type().isInteger() ? new Expr.Whole(0) : Expr.ZERO);
    }
  }

  private Tensor tensor(String role, Buffer.Use use, int number, Value value) {
    List<Size> extents = extents(value);
    return Tensor.dense(
        new Buffer(
            "",
            role,
            use,
            number,
            Size.product(extents),
            true,
            value.type().isInteger(),
            "",
            Buffers.words(extents)),
        value.shape(),
        extents);
  }

  private List<Size> extents(Value value) {
    return network.batch().filled() ? Size.list(value.bounds()) : value.shape();
  }

  private static String numbered(String role, int number, List<Network.Port> ports) {
    return ports.size() == 1 ? role : role + (number + 1);
  }
}
