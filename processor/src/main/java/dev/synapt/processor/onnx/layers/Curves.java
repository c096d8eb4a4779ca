package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Reductions;
import dev.synapt.processor.onnx.operator.Spelled;
import dev.synapt.processor.onnx.walk.Step;
import dev.synapt.processor.onnx.walk.Trace;
import dev.synapt.processor.onnx.walk.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describes activations, each as a layer of its own until {@link Fusion} joins it to another. */
record Curves(Drafts drafts, Layouts layouts) {
  /** More tensors than any exporter takes for one activation. */
  private static final int MOST_ORIGINS = 16;

  private static final double FAR = 0x1p100;
  private static final Set<String> SMOOTH = Set.of("Mul", "Div", "Add", "Sub");
  private static final Set<String> PIECEWISE =
      Set.of("Greater", "Less", "Where", "Relu", "Max", "Mul");

  Flow activate(String name, Flow in, Curve curve) {
    Draft layer = drafts.after(in.layer(), name, "Identity", in.layer().shape, curve::apply);
    layer.activation = curve;
    return in.of(layer);
  }

  /** An operator that is an activation. */
  Flow single(Visit visit) {
    Call call = visit.call();
    double most = Float.MAX_VALUE;
    int at = visit.is("Max") || visit.is("Min") ? visit.varying() : 0;
    Flow in = visit.flow(at);
    Misfit.unless(in.dims().equals(visit.dims()), "it broadcasts a layer");
    Curve curve =
        switch (call.operator()) {
          case "LeakyRelu" -> Curve.leaky(call.real("alpha", 0.01f));
          case "Clip" -> Curve.clip(call.real("min", 1, -most), call.real("max", 2, most));
          case "Max" -> Curve.clip(call.real("", 1 - at, 0), most);
          case "Min" -> Curve.clip(-most, call.real("", 1 - at, 0));
          default -> {
            Misfit.unless(!visit.is("Swish") || call.real("alpha", 1) == 1, "it is no SiLU");
            yield Curve.of(((Op.Map) visit.result().op()).fn().name());
          }
        };
    return activate(visit.name(), in, curve);
  }

  Flow softmax(Visit visit) {
    List<Integer> axes = IntStream.of(Reductions.softmaxAxes(visit.call())).boxed().toList();
    return softmax(visit.name(), visit.flow(0), axes, visit.is("LogSoftmax"));
  }

  /** Across a run of neighbouring axes. */
  Flow softmax(String name, Flow flow, List<Integer> axes, boolean log) {
    int first = axes.get(0);
    Misfit.unless(axes.get(axes.size() - 1) == first + axes.size() - 1, "its axes lie apart");
    Flow in;
    List<Integer> across;
    if (flow.natural() && !axes.contains(flow.order().get(0))) {
      int step = flow.rank() == 4 ? 1 : 2;
      across = axes.stream().map(axis -> step * (flow.order().indexOf(axis) - 1)).sorted().toList();
      in = layouts.shaped(flow);
    } else if (axes.size() == flow.rank()) {
      across = List.of(0);
      in = layouts.shaped(flow, List.of(Data.sizeOf(flow.dims())));
    } else {
      across = List.of(1);
      in =
          layouts.around(layouts.ordered(flow, Flow.axes(flow.rank())), first, first + axes.size());
    }
    return activate(name, in, new Curve(log ? "LOG_SOFTMAX" : "SOFTMAX", across));
  }

  /** The activation that a node completes, if it does. */
  @Nullable Flow spelled(Visit visit, Trace trace) {
    String operator = visit.call().operator();
    if (!SMOOTH.contains(operator) && !PIECEWISE.contains(operator)) {
      return null;
    }
    Value y = Spelled.softmax(visit.result(), true);
    boolean whole = SMOOTH.contains(operator);
    for (Wire origin : origins(visit.step(), trace)) {
      Flow in = visit.known().get(origin);
      Value x = origin.value();
      if (in == null || x == y || x.type() != Type.FLOAT || !x.shape().equals(y.shape())) {
        continue;
      }
      if (whole && y.op() instanceof Op.Softmax softmax && y.input(0) == x) {
        return softmax(visit.name(), in, softmax.axes(), softmax.log());
      }
      for (Fn fn : List.of(Fn.SILU, Fn.GELU, Fn.GELU_TANH)) {
        if (whole && y.is(fn) && y.input(0) == x) {
          return activate(visit.name(), in, Curve.of(fn.name()));
        }
      }
      Curve curve = PIECEWISE.contains(operator) ? piecewise(y, x) : null;
      if (curve != null) {
        return activate(visit.name(), in, curve);
      }
    }
    return null;
  }

  /** What a node depends on, nearest first, as far back as another activation or a dropout. */
  private static List<Wire> origins(Step step, Trace trace) {
    List<Wire> origins = new ArrayList<>(step.inputs().values());
    for (int i = 0; i < origins.size() && i < MOST_ORIGINS; i++) {
      Step before = trace.steps().get(origins.get(i).producer());
      if (before != null && !before.call().operator().equals("Dropout")) {
        before.inputs().values().stream()
            .filter(wire -> !wire.value().isConstant() && !origins.contains(wire))
            .forEach(origins::add);
      }
    }
    return origins;
  }

  /** A step, a leaky ReLU or a bound on one side, if that is what comparisons of x make. */
  private static @Nullable Curve piecewise(Value y, Value x) {
    double low = Spelled.at(y, x, -FAR);
    double high = Spelled.at(y, x, FAR);
    if (!Double.isFinite(low) || !Double.isFinite(high) || (low == -FAR && high == FAR)) {
      return null;
    }
    Curve curve;
    if (high != FAR) {
      curve = low == -FAR ? Curve.clip(-Float.MAX_VALUE, high) : Curve.STEP;
    } else {
      curve =
          Math.abs(low) < Math.sqrt(FAR)
              ? Curve.clip(low, Float.MAX_VALUE)
              : Curve.leaky(-low / FAR);
    }
    boolean ends = !curve.equals(Curve.STEP) || (low == 0 && high == 1);
    return ends && Spelled.agree(y, curve.apply(x), x) ? curve : null;
  }
}
