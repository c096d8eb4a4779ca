package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Nonlinearity.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Notices a softmax written as {@code exp(s) / Σ exp(s)}, and its logarithm as {@code s − log Σ
 * exp(s)}, where {@code s} may be {@code x − max x}.
 */
final class Softmaxes {
  private final Activations activations;
  private final Map<Value, Call> producers = new HashMap<>();

  Softmaxes(Activations activations) {
    this.activations = activations;
  }

  void remember(Flow flow, Call producer) {
    producers.putIfAbsent(flow, producer);
  }

  /** The softmax that this node completes, if it does. */
  @Nullable Flow match(Call call) {
    boolean log = call.operator().equals("Sub");
    if (!(log || call.operator().equals("Div")) || call.flows().size() != 2) {
      return null;
    }
    Call sum =
        log
            ? before(producer(call.value(1), "Log"), "ReduceSum")
            : producer(call.value(1), "ReduceSum");
    Call exp = before(sum, "Exp");
    if (sum == null || exp == null || !call.value(0).equals((log ? exp : sum).value(0))) {
      return null;
    }
    List<Integer> axes = axes(sum);
    if (axes.isEmpty() || axes.get(axes.size() - 1) - axes.get(0) != axes.size() - 1) {
      return null;
    }
    Flow in = exp.flow(0);
    Call shift = producer(in, "Sub");
    Call max = shift == null ? null : producer(shift.value(1), "ReduceMax");
    if (shift != null
        && max != null
        && max.value(0).equals(shift.value(0))
        && axes(max).equals(axes)) {
      in = max.flow(0);
    }
    return activations.softmax(call.name(), in, axes, log ? Kind.LOG_SOFTMAX : Kind.SOFTMAX);
  }

  /** The axes of a reduction that keeps them, and otherwise none. */
  private static List<Integer> axes(Call reduction) {
    return reduction.operands().flag("keepdims", true)
        ? reduction.operands().reduced(reduction.flow(0).rank()).stream().sorted().toList()
        : List.of();
  }

  private @Nullable Call before(@Nullable Call call, String operator) {
    return call == null ? null : producer(call.value(0), operator);
  }

  private @Nullable Call producer(Value value, String operator) {
    Call call = producers.get(value);
    return call != null && call.operator().equals(operator) ? call : null;
  }
}
