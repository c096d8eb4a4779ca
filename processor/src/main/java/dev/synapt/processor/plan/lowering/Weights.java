package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Buffers;
import dev.synapt.processor.plan.layout.Homes;
import dev.synapt.processor.plan.layout.Packing;
import dev.synapt.processor.plan.layout.Packing.Digit;
import dev.synapt.processor.plan.layout.Point;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The buffers of parameters and constants, and the copies of them that products read. */
final class Weights {
  private final Lowering lowering;
  private final Map<Parameter, Integer> numbers = new HashMap<>();
  private final Homes homes;
  private final Constants constants;
  private final Map<Parameter, Buffer> saved = new HashMap<>();
  private final Map<List<Object>, Buffer> packed = new HashMap<>();

  Weights(Lowering lowering, List<Parameter> parameters, Homes homes, Constants constants) {
    this.lowering = lowering;
    parameters.forEach(parameter -> numbers.put(parameter, numbers.size()));
    this.homes = homes;
    this.constants = constants;
  }

  /** The buffer for the gradient of a parameter's buffer. */
  static Buffer gradient(Buffer parameter) {
    return parameter.as(parameter.role() + "Gradient", Buffer.Use.GRADIENT, parameter.number());
  }

  /** A cell of a saved or constant tensor, whose values are taken in that shape. */
  Expr cell(Site site, Body body, Value value, List<Size> shape, Point point) {
    Affine flat = Affine.flat(point.index(), shape);
    if (!(value.op() instanceof Op.Saved op)) {
      return value.count().is(1)
          ? Functions.literal(value.data())
          : constants.buffer(value.data()).at(flat);
    }
    Packing packing = homes.of(op.parameter());
    List<Affine> index =
        Size.list(packing.shape()).equals(shape)
            ? point.index()
            : body.unflatten(flat, packing.shape());
    return buffer(site, op.parameter()).at(packing.place(body, index));
  }

  Tensor constant(Value value) {
    return Tensor.dense(constants.buffer(value.data()), value.shape(), value.shape());
  }

  /** The parameter's buffer that holds some weights packed so, or null. */
  @Nullable Buffer home(Site site, Value weights, Packing packing) {
    Parameter parameter = homes.holding(weights, packing);
    return parameter == null ? null : buffer(site, parameter);
  }

  /** Weights packed so: their parameter's own buffer, or else a copy that follows it. */
  Buffer packed(Site reader, Value weights, Packing packing, List<Size> layout) {
    Site site = reader.of(weights);
    List<Object> key = List.of(weights, packing, site.pass());
    Buffer buffer = packed.getOrDefault(key, home(reader, weights, packing));
    if (buffer == null) {
      Buffer room =
          site.scratch(
              reader.pass() == Pass.BACKWARD ? "transposed" : "packed",
              layout.toArray(Size[]::new));
      Buffer copy = withZeros(room);
      site.step(
          "pack",
          copy.role()
              + " = "
              + lowering.formulas().of(weights)
              + ", in the order that its product reads",
          visit(
              site,
              packing,
              (body, point, place) ->
                  body.store(
                      copy.at(place), new Reader(lowering, site, body).read(weights, point))));
      packed.put(key, copy);
      buffer = copy;
    }
    return buffer;
  }

  /** The same buffer in an array of its own, so that the cells which no step writes stay 0. */
  static Buffer withZeros(Buffer room) {
    return new Buffer(
        room.layer(),
        room.role(),
        room.use(),
        0,
        room.length(),
        false,
        false,
        room.layer() + "." + room.role(),
        room.layout());
  }

  /** What is done for one packed value. */
  @FunctionalInterface
  interface Visitor {
    void at(Body body, Point point, Affine place);
  }

  /** A sweep over the values of a packing: in the array's order where its digits allow that. */
  static Sweep visit(Site site, Packing packing, Visitor visitor) {
    Body body = new Body();
    int rank = packing.shape().size();
    if (!IntStream.range(0, rank).allMatch(axis -> isRadix(packing, axis))) {
      Grid grid = Grid.of(site.samples(), Size.list(packing.shape()), -1);
      visitor.at(body, grid.point(), packing.place(body, grid.point().index()));
      return Sweep.scalar(grid.loops(Arrangement.rowMajor(rank).order()), body);
    }
    List<Range> loops = new ArrayList<>(List.of(site.samples()));
    List<Affine> index = new ArrayList<>(Collections.nCopies(rank, Affine.ZERO));
    Affine place = Affine.ZERO;
    for (Digit digit :
        packing.digits().stream()
            .sorted(Comparator.comparingInt(each -> -each.stride()))
            .toList()) {
      int modulus =
          Math.min(digit.modulus(), (packing.shape().get(digit.axis()) - 1) / digit.divisor() + 1);
      Range loop =
          Range.of(
              Grid.name(digit.axis(), rank) + (digit.divisor() == 1 ? "" : "By" + digit.divisor()),
              modulus);
      loops.add(loop);
      index.set(digit.axis(), index.get(digit.axis()).plus(loop.index().times(digit.divisor())));
      place = place.plus(loop.index().times(digit.stride()));
    }
    Affine at = place;
    Runnable work = () -> visitor.at(body, new Point(site.samples().index(), index), at);
    for (int axis = 0; axis < rank; axis++) {
      Runnable inner = work;
      int own = axis;
      work = () -> body.when(index.get(own), Size.of(packing.shape().get(own)), inner);
    }
    work.run();
    return Sweep.scalar(loops, body);
  }

  /** Whether an axis's digits count its indices as a number's digits do. */
  private static boolean isRadix(Packing packing, int axis) {
    long next = 1;
    for (Digit digit :
        packing.digits().stream()
            .filter(each -> each.axis() == axis)
            .sorted(Comparator.comparingInt(Digit::divisor))
            .toList()) {
      if (digit.divisor() != next) {
        return false;
      }
      next *= digit.modulus();
    }
    return true;
  }

  private Buffer buffer(Site site, Parameter parameter) {
    return saved.computeIfAbsent(
        parameter,
        key -> {
          String role =
              site.schedule()
                  .buffers()
                  .role(parameter.layer(), Buffers.identifier(parameter.field()));
          return Buffer.shared(
                  parameter.layer(),
                  role,
                  Buffer.Use.PARAMETER,
                  Size.of(homes.of(parameter).length()),
                  Buffers.words(Size.list(parameter.shape()))
                      + (homes.of(parameter).digits().size() > 1 ? ", in panels" : ""))
              .as(role, Buffer.Use.PARAMETER, numbers.getOrDefault(parameter, -1));
        });
  }
}
