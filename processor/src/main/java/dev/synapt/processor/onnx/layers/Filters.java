package dev.synapt.processor.onnx.layers;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.onnx.operator.Call;
import dev.synapt.processor.onnx.operator.Normalisations;
import dev.synapt.processor.onnx.operator.Reductions;
import dev.synapt.processor.onnx.operator.Slide;
import dev.synapt.processor.onnx.walk.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describes products with constants, convolutions, pools, batch normalisation and dropout. */
record Filters(Layering layering, Drafts drafts, Layouts layouts, Sums sums) {
  private static final List<String> NORM = List.of("weight", "bias", "running_mean", "running_var");

  /** Gemm and MatMul: a dense layer, or one at each position. */
  Flow dense(Visit visit) {
    Call call = visit.call();
    boolean onLeft = !call.in(0).isConstant();
    Flow flow = visit.flow(onLeft ? 0 : 1);
    Value given = visit.constant(onLeft ? 1 : 0);
    Misfit.unless(!call.flag("transA", false) && (onLeft || visit.is("MatMul")), "it mixes rows");
    int axis = Math.max(0, flow.rank() - (onLeft ? 1 : 2));
    int features = flow.dims().get(axis);
    Value matrix =
        given.rank() == 1
            ? given.unsqueeze(0)
            : given.reshape(given.shape().subList(given.rank() - 2, given.rank()));
    boolean turned = given.rank() > 1 && onLeft && !call.flag("transB", false);
    Value weights = (turned ? matrix.transpose(1, 0) : matrix).times(call.real("alpha", 1));
    int units = weights.size(0).literal();

    boolean flat = Data.sizeOf(flow.dims()) == features;
    Flow in = flat ? flow : layouts.channelsFirst(flow, axis);
    List<Integer> sides = flat ? List.of() : in.layer().shape.subList(1, in.layer().shape.size());
    Draft layer =
        drafts.add(
            Layering.nameOf(visit.step(), 1),
            flat ? "Dense" : "Conv",
            List.of(in.layer()),
            Flow.joined(List.of(units), sides));
    if (!flat) {
      layer.setWindow(new Window(Axis.UNIT, Axis.UNIT)).set("groups", 1);
    }
    List<Integer> shape = List.of(units, features);
    layer.tensors.put(
        "weight", Flow.shaped(weights, Flow.joined(shape, Collections.nCopies(sides.size(), 1))));
    layer.rounded = call.real("alpha", 1) != 1;
    if (call.has(2)) {
      Value bias = visit.constant(2).broadcast(Size.list(1, units)).squeeze(0);
      double beta = call.real("beta", 1);
      layer.tensors.put(
          "bias", beta == 0 ? bias.like(0).broadcast(bias.shape()) : bias.times(beta));
    }
    layer.binding =
        saved -> {
          Value w = Flow.shaped(Objects.requireNonNull(saved.get("weight")), shape);
          Value bias = saved.get("bias");
          layering.replace(visit.step(), each -> project(each.in(onLeft ? 0 : 1), axis, w, bias));
        };
    return layouts.withDims(in.of(layer, axis, units), visit.dims());
  }

  /** Applies {@code [out, in]} weights along the last axis or the one before it. */
  private static Value project(Value x, int axis, Value weights, @Nullable Value bias) {
    boolean last = axis == x.rank() - 1;
    Value y = last ? Composites.matmul(x, weights.transpose(1, 0)) : Composites.matmul(weights, x);
    return bias == null ? y : y.plus(last ? bias : bias.unsqueeze(1));
  }

  Flow conv(Visit visit) {
    Call call = visit.call();
    Draft layer =
        drafts
            .add(
                Layering.nameOf(visit.step(), 1),
                call.operator(),
                List.of(image(visit)),
                Flow.shapeOf(visit.dims()))
            .setWindow(Slide.of(call).window())
            .set("groups", call.integer("group", 1));
    layer.tensors.put("weight", visit.constant(1));
    if (call.has(2)) {
      layer.tensors.put("bias", Flow.shaped(visit.constant(2), layer.shape.subList(0, 1)));
    }
    layer.binding = saved -> bind(visit, saved);
    return Flow.plain(layer, visit.dims());
  }

  Flow batchNorm(Visit visit) {
    Flow flow = visit.flow(0);
    Flow in =
        Normalisations.isPerFeature(visit.call())
            ? layouts.shaped(
                layouts.ordered(flow, Flow.axes(flow.rank())), List.of(Data.sizeOf(flow.dims())))
            : layouts.channelsFirst(flow, 1);
    List<Integer> shape = in.layer().shape;
    Draft layer =
        drafts
            .add(Layering.nameOf(visit.step(), 1), "BatchNorm", List.of(in.layer()), shape)
            .set("epsilon", (float) visit.call().real("epsilon", 1e-5f))
            .set("momentum", Normalisations.momentum(visit.call()));
    for (int i = 0; i < NORM.size(); i++) {
      layer.tensors.put(NORM.get(i), Flow.shaped(visit.constant(i + 1), shape.subList(0, 1)));
    }
    layer.binding = saved -> bind(visit, saved);
    return in.of(layer);
  }

  private void bind(Visit visit, Map<String, Value> saved) {
    saved.forEach(
        (field, value) -> layering.setOperand(visit.step(), 1 + NORM.indexOf(field), value));
  }

  /** It stays a layer, for fine-tuning. */
  Flow dropout(Visit visit) {
    Flow in = visit.flow(0);
    double drop = Layering.ratio(visit.call());
    Misfit.unless(!Double.isNaN(drop), "its ratio is not known");
    Draft layer =
        drafts
            .add(visit.name(), "Dropout", List.of(in.layer()), in.layer().shape)
            .set("drop", drop);
    layer.binding = saved -> layering.setDropout(visit.step(), layer);
    return in.of(layer);
  }

  Flow pool(Visit visit) {
    Draft source = image(visit);
    Slide slide = Slide.of(visit.call());
    Window window = slide.window();
    if (slide.hasEmptyWindow()) {
      Axis y = window.y();
      Axis x = window.x();
      source =
          Moves.pad(
              drafts,
              visit.name() + "/pad",
              source,
              List.of(y.before(), y.after(), x.before(), x.after()),
              0);
      window = new Window(Slide.with(y, 0, 0), Slide.with(x, 0, 0));
    }
    boolean counted = visit.call().flag("count_include_pad", false);
    return Flow.plain(
        pool(visit, source, window, counted, Flow.shapeOf(visit.dims())), visit.dims());
  }

  private Draft pool(
      Visit visit, Draft source, Window window, boolean counted, List<Integer> shape) {
    boolean max = visit.call().operator().contains("Max");
    Draft layer =
        drafts
            .add(visit.name(), max ? "MaxPool" : "AvgPool", List.of(source), shape)
            .setWindow(window);
    return max ? layer : layer.set("countPadding", counted ? 1 : 0);
  }

  /** A reduction is a pool over whole axes. */
  Flow reduce(Visit visit) {
    Flow flow = visit.flow(0);
    List<Integer> axes =
        visit.call().operator().startsWith("Global")
            ? Flow.axes(flow.rank()).subList(2, flow.rank())
            : IntStream.of(Reductions.reduced(visit.call())).boxed().toList();
    Flow out = axes.isEmpty() ? flow : whole(visit, flow, axes);
    if (visit.is("ReduceSum")) {
      int count = Data.sizeOf(flow.sizes(axes));
      Flow mean = out;
      if (mean.layer() != flow.layer()) {
        Wire in = visit.step().input(0);
        int[] along = axes.stream().mapToInt(axis -> axis).toArray();
        mean.layer().value = walk -> mean.stored(walk.value(in).mean(along));
      }
      out = sums.total(visit, mean, count);
    }
    return layouts.withDims(out, visit.dims());
  }

  private Flow whole(Visit visit, Flow flow, List<Integer> axes) {
    List<Integer> kept = flow.without(axes);
    List<Integer> dims = new ArrayList<>(flow.dims());
    axes.forEach(axis -> dims.set(axis, 1));
    Flow in;
    List<Integer> shape;
    if (flow.natural()
        && kept.size() >= 2
        && kept.subList(0, 2).equals(flow.order().subList(0, 2))) {
      in = layouts.shaped(flow);
      shape = new Flow(in.layer(), dims, in.order()).shape();
    } else {
      shape = List.of(Data.sizeOf(dims), 1);
      in =
          layouts.shaped(
              layouts.ordered(flow, Flow.joined(kept, flow.without(kept))),
              List.of(shape.get(0), Data.sizeOf(flow.sizes(axes))));
    }
    List<Axis> sides = new ArrayList<>(List.of(Axis.UNIT, Axis.UNIT));
    for (int i = 1; i < shape.size(); i++) {
      int size = in.layer().shape.get(i) / shape.get(i);
      sides.set(i + 2 - shape.size(), new Axis(size, size, 1, 0, 0));
    }
    Window window = new Window(sides.get(0), sides.get(1));
    return new Flow(pool(visit, in.layer(), window, false, shape), dims, in.order());
  }

  /** The first input, as channels and one or two sides. */
  private Draft image(Visit visit) {
    Flow in = visit.flow(0);
    Misfit.unless(in.rank() <= 4 && in.dims().get(0) == 1, "its input is not one image");
    return layouts.plain(in).layer();
  }
}
