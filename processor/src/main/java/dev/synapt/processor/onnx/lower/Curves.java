package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.onnx.lower.Curve.Gate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Follows each flow as a function of earlier ones, to notice an activation in expanded form. */
final class Curves {
  /** More steps than any exporter takes for one activation. */
  private static final int MOST_ORIGINS = 12;

  private final Map<Flow, Map<Flow, Curve>> known = new HashMap<>();

  /** An activation of an earlier flow. */
  record Match(Flow origin, Nonlinearity activation) {}

  /** The node's result as a function of each flow on which alone it depends, nearest first. */
  Map<Flow, Curve> trace(Call call) {
    Map<Flow, Curve> curves = new LinkedHashMap<>();
    for (Flow input : call.flows()) {
      for (Flow origin : of(input).keySet()) {
        List<Curve> operands = operands(call, origin);
        Curve curve = operands == null ? null : apply(call, operands);
        if (curve != null && curves.size() < MOST_ORIGINS) {
          curves.put(origin, curve);
        }
      }
    }
    return curves;
  }

  /** The first of these curves that is an activation. */
  static @Nullable Match match(Map<Flow, Curve> curves) {
    for (Map.Entry<Flow, Curve> entry : curves.entrySet()) {
      Nonlinearity activation = entry.getValue().activation();
      if (activation != null) {
        return new Match(entry.getKey(), activation);
      }
    }
    return null;
  }

  void remember(Flow flow, Map<Flow, Curve> curves) {
    known.putIfAbsent(flow, curves);
  }

  private Map<Flow, Curve> of(Flow flow) {
    Map<Flow, Curve> curves = new LinkedHashMap<>(Map.of(flow, Curve.X));
    known.getOrDefault(flow, Map.of()).forEach(curves::putIfAbsent);
    return curves;
  }

  private @Nullable List<Curve> operands(Call call, Flow origin) {
    List<Curve> operands = new ArrayList<>();
    for (Value value : call.values()) {
      Curve curve = null;
      if (value instanceof Flow flow) {
        curve = of(flow).get(origin);
      } else if (value instanceof Value.Known constant
          && constant.first().size() == 1
          && constant.first().rank() <= origin.rank()
          && !constant.varies()) {
        curve = Curve.constant(constant.first().only());
      }
      if (curve == null) {
        return null;
      }
      operands.add(curve);
    }
    return operands;
  }

  private static @Nullable Curve apply(Call call, List<Curve> operands) {
    if (!call.operands().node().attributes().keySet().stream().allMatch("broadcast"::equals)) {
      return null;
    }
    Curve a = operands.get(0);
    return switch (operands.size()) {
      case 1 -> unary(call.operator(), a);
      case 2 -> binary(call.operator(), a, operands.get(1));
      case 3 -> call.operator().equals("Where") ? where(a, operands.get(1), operands.get(2)) : null;
      default -> null;
    };
  }

  private static @Nullable Curve unary(String operator, Curve a) {
    return switch (operator) {
      case "Neg" -> a.times(-1);
      case "Not" -> Curve.constant(1).minus(a);
      case "Sigmoid" -> a.through(Gate.SIGMOID);
      case "Tanh" -> a.through(Gate.TANH);
      case "Erf" -> a.through(Gate.ERF);
      case "Sign" -> a.through(Gate.SIGN);
      case "Relu" -> a.rectified();
      default -> null;
    };
  }

  private static @Nullable Curve binary(String operator, Curve a, Curve b) {
    Curve zero = Curve.constant(0);
    return switch (operator) {
      case "Add", "Sum" -> a.plus(b);
      case "Sub" -> a.minus(b);
      case "Mul" -> a.times(b);
      case "Div" -> a.over(b);
      case "Pow" -> a.power(b);
      case "Greater" -> greater(a, b);
      case "Less" -> greater(b, a);
      case "GreaterOrEqual" -> not(greater(b, a));
      case "LessOrEqual" -> not(greater(a, b));
      case "Max" -> {
        Curve rectified = b.equals(zero) ? a.rectified() : a.equals(zero) ? b.rectified() : null;
        yield rectified != null ? rectified : where(greater(a, b), a, b);
      }
      default -> null;
    };
  }

  private static @Nullable Curve greater(Curve a, Curve b) {
    Curve difference = a.minus(b);
    return difference == null ? null : difference.through(Gate.STEP);
  }

  private static @Nullable Curve not(@Nullable Curve condition) {
    return condition == null ? null : Curve.constant(1).minus(condition);
  }

  private static @Nullable Curve where(@Nullable Curve condition, Curve yes, Curve no) {
    Curve difference = yes.minus(no);
    Curve gated = condition == null || difference == null ? null : difference.times(condition);
    return gated == null ? null : gated.plus(no);
  }
}
