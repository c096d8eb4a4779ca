package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Op.Conv.Side;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.plan.choice.Algorithm;
import dev.synapt.processor.plan.choice.Budget;
import dev.synapt.processor.plan.choice.CostModel;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Filter;
import dev.synapt.processor.plan.layout.Panels;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives each {@link Op.Conv} its algorithm, and that algorithm its operands. */
final class Convolutions {
  private final Lowering lowering;
  private final Budget budget;
  private final Map<Geometry, Algorithm> chosen = new HashMap<>();

  Convolutions(Lowering lowering, Budget budget) {
    this.lowering = lowering;
    this.budget = budget;
  }

  /** The zeros that a convolution reads around an operand; null for its filter. */
  @Nullable Border border(Value conv, Value operand) {
    if (operand == Geometry.side(conv, Side.IMAGE)) {
      return of(conv).inBorder();
    }
    return operand == Geometry.side(conv, Side.RESPONSE) ? outBorder(conv) : null;
  }

  /** Whether a product's stores can take a function with an exponential in it. */
  boolean fusesCostly(Value product) {
    return !(product.op() instanceof Op.Conv) || algorithm(product).isDirect();
  }

  /** A response or an image. */
  void product(Site reader, Value conv, Sink sink) {
    Site site = blocked(reader, conv);
    Convolution convolution = of(conv);
    Geometry geometry = convolution.geometry();
    Value filter = Geometry.side(conv, Side.FILTER);
    site.note(convolution.description());
    if (gives(conv) == Side.RESPONSE) {
      Tensor in = in(site, conv);
      convolution.correlate(
          site, lowering.formulas().of(conv), in, packed(site, filter, geometry), sink);
    } else {
      Tensor out = out(site, conv, convolution.readsVectors());
      Geometry back =
          new Geometry(geometry.window(), geometry.groups(), geometry.out(), geometry.in());
      convolution.scatter(
          site,
          "transposed " + lowering.formulas().of(conv),
          out,
          packed(site, flipped(filter, geometry), back),
          sink);
    }
  }

  /** Adds a filter's gradient, for all of a call's samples, to a buffer of panels. */
  void accumulate(Site reader, Value conv, Buffer total) {
    Site site = blocked(reader, conv);
    of(conv)
        .weightGradient(
            site,
            in(site, conv),
            out(site, conv, true),
            new Filter(total, Panels.of(Geometry.of(conv))));
  }

  /** One sample's filter gradient as a tensor, for a filter that is itself computed. */
  void filter(Site site, Value conv, Tensor target) {
    Geometry geometry = Geometry.of(conv);
    Panels panels = Panels.of(geometry);
    Buffer total = site.scratch("packedGradient", Size.of(panels.length()));
    List<Size> flat = List.of(total.length());
    Sweeps.fill(site, "clear", Tensor.dense(total, flat, flat), Expr.ZERO);
    accumulate(site, conv, total);
    site.step(
        "unpack",
        target.buffer().role() + " = " + total.role(),
        Weights.visit(
            site,
            panels.packing(geometry),
            (body, point, place) -> body.store(target.at(point), total.at(place))));
  }

  private Tensor in(Site site, Value conv) {
    Convolution convolution = of(conv);
    return lowering
        .tensors()
        .image(
            site,
            Geometry.side(conv, Side.IMAGE),
            convolution.inBorder(),
            convolution.readsVectors());
  }

  private Tensor out(Site site, Value conv, boolean vectors) {
    return lowering
        .tensors()
        .image(site, Geometry.side(conv, Side.RESPONSE), outBorder(conv), vectors);
  }

  private Border outBorder(Value conv) {
    return gives(conv) == Side.FILTER && algorithm(conv).isDirect()
        ? Border.NONE
        : of(conv).outBorder();
  }

  private Filter packed(Site site, Value filter, Geometry geometry) {
    Panels panels = Panels.of(geometry);
    return new Filter(
        lowering.weights().packed(site, filter, panels.packing(geometry), panels.sizes()), panels);
  }

  /** The filter as the way back reads it: turned half a circle, inputs and outputs exchanged. */
  private static Value flipped(Value filter, Geometry geometry) {
    int height = geometry.window().y().size();
    int width = geometry.window().x().size();
    return filter
        .reshape(
            Size.list(
                geometry.groups(), geometry.groupOutputs(), geometry.groupInputs(), height, width))
        .transpose(0, 2, 1, 3, 4)
        .slice(3, Size.of(height - 1), Size.of(height), -1)
        .slice(4, Size.of(width - 1), Size.of(width), -1)
        .reshape(
            Size.list(
                geometry.groups() * geometry.groupInputs(),
                geometry.groupOutputs(),
                height,
                width));
  }

  private Site blocked(Site site, Value conv) {
    Algorithm algorithm = algorithm(conv);
    return site.blocked(algorithm.weightFloats(), algorithm.sampleFloats());
  }

  private Convolution of(Value conv) {
    Geometry geometry = Geometry.of(conv);
    Algorithm algorithm = algorithm(conv);
    if (algorithm.isDirect()) {
      return geometry.depthwise() ? new Depthwise(geometry) : new Direct(geometry);
    }
    return new Winograd(
        geometry,
        new ToomCook(algorithm.rows(), geometry.window().y().size()),
        new ToomCook(algorithm.columns(), geometry.window().x().size()));
  }

  /** A transform of the filter pays only if many calls share it. */
  private Algorithm algorithm(Value conv) {
    boolean lasting =
        gives(conv) == Side.FILTER
            ? lowering.isAbsorbed(conv)
            : Geometry.side(conv, Side.FILTER).scope().compareTo(Value.Scope.PARAMETERS) <= 0;
    Geometry geometry = Geometry.of(conv);
    return lasting
        ? chosen.computeIfAbsent(geometry, key -> CostModel.choose(geometry, budget))
        : CostModel.direct(geometry);
  }

  private static Side gives(Value conv) {
    return ((Op.Conv) conv.op()).gives();
  }
}
