package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.layer.Op;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Margins;
import dev.synapt.processor.onnx.fold.Operands;
import dev.synapt.processor.onnx.fold.Reshapes;
import dev.synapt.processor.onnx.fold.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** Lowers the operators that keep or repeat parts of a flow, as slices joined end to end. */
record Selections(Draft draft, Layouts layouts, Batch batch, Movements movements) {
  /** Each run becomes a layer, so a file must not ask for thousands. */
  private static final int MOST_RUNS = 64;

  Flow slice(Call call) {
    Flow flow = call.flow(0);
    List<Integer> dims = Reshapes.narrow(Batch.dims(flow, batch.second()));
    for (Span span : Span.ofSlice(call.operands(), dims)) {
      if (span.axis() > 0 || batch.single()) {
        flow = take(call.name(), flow, span);
      } else {
        Unsupported.unless(keepsEverySample(call.operands(), dims), Batch.MIXES);
      }
    }
    return flow;
  }

  /** A symbolic batch may have any size, and exporters write "to the end" as a huge number. */
  private boolean keepsEverySample(Operands node, List<Integer> dims) {
    List<Integer> largest = new ArrayList<>(dims);
    if (batch.equals(Batch.SYMBOLIC)) {
      largest.set(0, Integer.MAX_VALUE);
    }
    return Span.ofSlice(node, largest).contains(new Span(0, 0, 1, largest.get(0)));
  }

  List<Flow> split(Call call) {
    Flow in = call.flow(0);
    List<Span> spans = Span.ofSplit(call.operands(), in.dims());
    batch.checkWithinSample(in, List.of(spans.get(0).axis()));
    return spans.stream().map(span -> take(call.name(), in, span)).toList();
  }

  Flow gather(Call call) {
    Flow in = call.flow(0);
    Constant indices = call.operands().constant(1);
    int axis = Operands.axis(call.operands().integer("axis", 0), in.rank());
    batch.checkWithinSample(in, List.of(axis));
    int size = in.dims().get(axis);
    Flow out =
        pick(call.name(), in, axis, indices.size(), i -> Span.position(indices.get(i), size));
    List<Integer> dims = new ArrayList<>(in.dims());
    dims.remove(axis);
    dims.addAll(axis, indices.dims());
    return layouts.withDims(out, dims);
  }

  /** Cuts, and the cells that repeat the input's, are picked. Those of a constant come last. */
  Flow pad(Call call) {
    Flow flow = call.flow(0);
    float value = (float) call.operands().real("value", 2, 0);
    List<Margins> all = Margins.of(call.operands(), flow.dims());
    List<Integer> pads = new ArrayList<>(Collections.nCopies(2 * all.size(), 0));
    for (int axis = 0; axis < all.size(); axis++) {
      Margins margins = all.get(axis);
      if (margins.before() == 0 && margins.after() == 0) {
        continue;
      }
      batch.checkWithinSample(flow, List.of(axis));
      if (margins.mode().equals(Margins.CONSTANT)) {
        int start = -Math.min(margins.before(), 0);
        flow = take(call.name() + "/cut", flow, new Span(axis, start, 1, margins.kept()));
        pads.set(axis, Math.max(margins.before(), 0));
        pads.set(all.size() + axis, Math.max(margins.after(), 0));
      } else {
        flow = pick(call.name(), flow, axis, margins.padded(), margins::source);
      }
    }
    return movements.pad(call.name(), flow, pads, value);
  }

  /** Position {@code i} along one axis of the result is position {@code source(i)} of the flow. */
  private Flow pick(String name, Flow in, int axis, int count, IntUnaryOperator source) {
    Unsupported.unless(count > 0, "its result is empty");
    Map<Span, Flow> taken = new HashMap<>();
    List<Flow> parts = new ArrayList<>();
    int next = 0;
    while (next < count) {
      Unsupported.unless(parts.size() < MOST_RUNS, "it picks more than " + MOST_RUNS + " runs");
      Span run = run(axis, next, count, source);
      parts.add(taken.computeIfAbsent(run, span -> take(name + "/part", in, span)));
      next += run.count();
    }
    return movements.join(name, parts, axis);
  }

  /** The evenly spaced, distinct positions that start at the result's cell {@code first}. */
  private static Span run(int axis, int first, int count, IntUnaryOperator source) {
    int start = source.applyAsInt(first);
    int step = first + 1 < count ? source.applyAsInt(first + 1) - start : 0;
    int length = 1;
    while (step != 0
        && first + length < count
        && source.applyAsInt(first + length) == start + length * step) {
      length++;
    }
    return new Span(axis, start, length > 1 ? step : 1, length);
  }

  private Flow take(String name, Flow in, Span span) {
    if (span.equals(new Span(span.axis(), 0, 1, in.dims().get(span.axis())))) {
      return in;
    }
    batch.checkWithinSample(in, List.of(span.axis()));
    Unsupported.unless(span.count() > 0, "its result is empty");
    Layouts.Exposed source = layouts.expose(in, span.axis());
    Op op = new Op.Slice(source.axis(), span.start(), span.step());
    return in.of(
        draft.add(name, op, source.node(), source.resized(span.count())),
        span.axis(),
        span.count());
  }
}
