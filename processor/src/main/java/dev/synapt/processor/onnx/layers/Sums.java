package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Arithmetic;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Functions;
import dev.synapt.processor.onnx.operator.Operators;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Describes arithmetic as Add layers, and as Scale layers, which give {@code scale · x + shift}.
 */
record Sums(Layering layering, Drafts drafts, Layouts layouts, Curves curves) {
  /** Add, Sum and Sub. */
  Flow sum(Visit visit) {
    Call call = visit.call();
    Value one = visit.result().like(1);
    if (call.inputs().stream().noneMatch(Value::isConstant)) {
      List<Flow> flows = visit.flows();
      if (visit.is("Sub")) {
        Term minus = new Term(visit, flows.get(1), c -> c.in(1), (c, y) -> c.in(0).plus(y));
        Flow negated = scale(visit.name() + "/neg", minus, Fn.MUL, one.like(-1), nothing(one));
        flows = List.of(flows.get(0), negated);
      }
      return add(visit.name(), flows);
    }
    int at = visit.varying();
    Value constant = constant(visit, at);
    boolean minus = visit.is("Sub");
    return scale(
        visit.name(),
        term(visit, at),
        Fn.MUL,
        minus && at == 1 ? one.like(-1) : one,
        minus && at == 0 ? constant.map(Fn.NEG) : constant);
  }

  /** Mul, Div and Neg. */
  Flow product(Visit visit) {
    int at = visit.is("Mul") ? visit.varying() : 0;
    Value factor = visit.is("Neg") ? visit.result().like(-1) : constant(visit, at);
    return scale(
        visit.name(), term(visit, at), visit.is("Div") ? Fn.DIV : Fn.MUL, factor, nothing(factor));
  }

  /** Greater and Less with a constant, as the step function of a difference. */
  Flow compare(Visit visit) {
    int at = visit.varying();
    Value constant = constant(visit, at);
    boolean above = visit.is("Greater") == (at == 0);
    Term term =
        new Term(visit, term(visit, at).in(), call -> call.in(at), (call, y) -> y.like(0).less(y));
    Value sign = constant.like(above ? 1 : -1);
    Flow gap = scale(visit.name(), term, Fn.MUL, sign, above ? constant.map(Fn.NEG) : constant);
    return curves.activate(visit.name(), gap, Curve.STEP);
  }

  Flow hardSigmoid(Visit visit) {
    Curve clip = Curve.clip(0, 1);
    Term term = new Term(visit, visit.flow(0), call -> call.in(0), (call, y) -> clip.apply(y));
    Value alpha = visit.result().like(visit.call().real("alpha", 0.2f));
    Value beta = alpha.like(visit.call().real("beta", 0.5));
    return curves.activate(visit.name(), scale(visit.name(), term, Fn.MUL, alpha, beta), clip);
  }

  /** With a slope for each channel, it is {@code relu(x) + slope · min(x, 0)}. */
  Flow parametricRelu(Visit visit) {
    Flow in = visit.flow(0);
    Value slope = Visit.constant(Functions.slope(visit.call()));
    Misfit.unless(in.dims().equals(visit.dims()), "it broadcasts a layer");
    if (slope.count().is(1)) {
      return curves.activate(visit.name(), in, Curve.leaky(slope.data().real(0)));
    }
    Flow above = curves.activate(visit.name() + "/above", in, Curve.leaky(0));
    Flow below = curves.activate(visit.name() + "/below", in, Curve.clip(-Float.MAX_VALUE, 0));
    Term term =
        new Term(
            visit, below, call -> call.in(0), (c, y) -> y.like(0).less(c.in(0)).select(c.in(0), y));
    Flow sloped = scale(visit.name() + "/slope", term, Fn.MUL, slope, nothing(slope));
    return add(visit.name(), List.of(above, sloped));
  }

  /** A ReduceSum, as that many times a mean. */
  Flow total(Visit visit, Flow mean, int count) {
    Value one = visit.result().like(1);
    Term term = new Term(visit, mean, call -> Operators.apply(call).get(0), (call, y) -> y);
    return scale(visit.name(), term, Fn.MUL, one, nothing(one), count);
  }

  /** The shift that keeps even the sign of a zero. */
  private static Value nothing(Value like) {
    return like.like(-0.0);
  }

  private static Value constant(Visit visit, int varying) {
    return Visit.constant(varying == 0 ? Arithmetic.second(visit.call()) : visit.call().in(0));
  }

  private Term term(Visit visit, int at) {
    Misfit.unless(visit.call().in(at).count().equals(visit.result().count()), "it broadcasts");
    Flow in = layouts.withDims(visit.flow(at), visit.dims());
    return new Term(visit, in, call -> call.in(at), (call, y) -> y);
  }

  private Flow add(String name, List<Flow> flows) {
    Flow lead = Layouts.lead(flows);
    if (flows.size() == 1) {
      return lead;
    }
    List<Draft> sources = new ArrayList<>();
    for (Flow flow : flows) {
      Misfit.unless(flow.dims().equals(lead.dims()), "it broadcasts a layer");
      sources.add(layouts.shaped(layouts.ordered(flow, lead.order()), lead.layer().shape).layer());
    }
    return lead.of(drafts.add(name, "Add", sources, lead.layer().shape));
  }

  private Flow scale(String name, Term term, Fn fn, Value operand, Value shift) {
    return scale(name, term, fn, operand, shift, 1);
  }

  private Flow scale(String name, Term term, Fn fn, Value operand, Value shift, int unit) {
    Flow in = term.in();
    Value written = compact(operand, in);
    Value factor = (fn == Fn.DIV ? written.like(1).over(written) : written).times(unit);
    Value offset = compact(shift, in);
    Draft layer =
        drafts.after(
            in.layer(), name, "Scale", in.layer().shape, x -> x.times(factor).plus(offset));
    Term.Scaling scaling = new Term.Scaling(term, fn, written, unit);
    layer.scalings.add(scaling);
    layer.setScale(factor, offset);
    layer.binding = saved -> Term.bind(layering, layer, saved);
    return in.of(layer);
  }

  /** A constant in the order and shape of a flow's layer, with size 1 wherever it is even. */
  private static Value compact(Value constant, Flow in) {
    if (constant.count().is(1)) {
      return Flow.shaped(constant, Collections.nCopies(in.layer().shape.size(), 1));
    }
    Value spread = in.stored(constant.broadcast(Size.list(in.dims())));
    for (int axis = 0; axis < spread.rank(); axis++) {
      Value first = spread.slice(axis, 0, 1);
      spread = first.broadcast(spread.shape()).data().sameAs(spread.data()) ? first : spread;
    }
    return spread;
  }
}
