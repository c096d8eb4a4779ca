package dev.synapt.processor.onnx.lower;

import dev.synapt.annotation.Init;
import dev.synapt.processor.check.Geometry;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.graph.Window.Axis;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Kernel;
import dev.synapt.processor.onnx.fold.Operands;
import dev.synapt.processor.onnx.fold.Slide;
import java.util.ArrayList;
import java.util.List;

/** Lowers convolutions, pools, and the reductions that are pools over whole axes. */
record Windows(Draft draft, Layouts layouts, Batch batch, Arithmetic arithmetic) {
  /** Conv and ConvTranspose. */
  Flow conv(Call call) {
    Operands node = call.operands();
    Flow in = image(call);
    Kernel kernel = Kernel.of(node, in.dims());
    Window window = kernel.slide().window();
    List<Integer> dims = kernel.slide().dims(1, kernel.filters());
    Op op =
        kernel.transposed()
            ? new Op.ConvTranspose(window, kernel.groups(), node.has(2), Init.AUTO)
            : new Op.Conv(window, kernel.groups(), node.has(2), Init.AUTO);
    Node conv = draft.add(call.weightedName(), op, in.node(), Flow.shapeOf(dims));
    draft.setWeights(conv, "weight", node.constant(1));
    if (node.has(2)) {
      draft.setWeights(conv, "bias", node.perChannel(2, kernel.filters()));
    }
    return Flow.plain(conv, dims);
  }

  /** MaxPool and AveragePool. */
  Flow pool(Call call) {
    Operands node = call.operands();
    Flow in = image(call);
    Slide slide = Slide.pooling(node, in.dims().subList(2, in.rank()));
    List<Integer> dims = slide.dims(1, in.dims().get(1));
    Shape out = Flow.shapeOf(dims);
    Node source = in.node();
    Window window = slide.window();
    boolean empty = hasEmptyWindow(window, source.shape(), out);
    Op op;
    if (call.operator().equals("MaxPool")) {
      node.flag("storage_order", false); // It concerns only the output of indices.
      Unsupported.unless(!empty, Slide.IN_PADDING);
      op = new Op.MaxPool(window);
    } else {
      boolean countPadding = node.flag("count_include_pad", false);
      Unsupported.unless(!empty || countPadding, Slide.IN_PADDING);
      if (empty) {
        source = zeroPadded(call.name() + "/pad", source, window);
        window = new Window(unpadded(window.y()), unpadded(window.x()));
      }
      op = new Op.AvgPool(window, countPadding);
    }
    return Flow.plain(draft.add(call.name(), op, source, out), dims);
  }

  static boolean hasEmptyWindow(Window window, Shape in, Shape out) {
    return Geometry.hasEmptyWindow(window.y(), in.height(), out.height())
        || Geometry.hasEmptyWindow(window.x(), in.width(), out.width());
  }

  private Node zeroPadded(String name, Node source, Window window) {
    Shape in = source.shape();
    int height = Math.toIntExact(Geometry.padded(window.y(), in.height()));
    int width = Math.toIntExact(Geometry.padded(window.x(), in.width()));
    Op pad = new Op.Pad(window.y().before(), window.x().before(), 0);
    return draft.add(name, pad, source, new Shape(in.rank(), in.channels(), height, width));
  }

  private static Axis unpadded(Axis axis) {
    return new Axis(axis.size(), axis.stride(), axis.dilation(), 0, 0);
  }

  /** GlobalAveragePool and GlobalMaxPool. */
  Flow globalPool(Call call) {
    Flow in = call.flow(0);
    Unsupported.unless(in.rank() > 2, "its input has no sides");
    return whole(call, in, Operands.all(in.rank()).subList(2, in.rank()));
  }

  /** ReduceMean, ReduceMax and ReduceSum. */
  Flow reduce(Call call) {
    Flow in = call.flow(0);
    List<Integer> axes = call.operands().reduced(in.rank());
    batch.checkWithinSample(in, axes);
    Flow out = axes.isEmpty() ? in : whole(call, in, axes);
    if (call.operator().equals("ReduceSum")) {
      Constant count = Constant.scalar(Constant.sizeOf(in.sizes(axes)));
      out = arithmetic.scale(call.name(), out, count, Constant.scalar(0));
    }
    return call.operands().flag("keepdims", true)
        ? out
        : layouts.withDims(out, in.sizes(in.without(axes).stream().sorted().toList()));
  }

  /** A pool over all of these axes, which keep the size 1. */
  private Flow whole(Call call, Flow in, List<Integer> axes) {
    List<Integer> kept = in.without(axes);
    List<Integer> window;
    if (in.natural() && kept.size() >= 2 && kept.subList(0, 2).equals(in.order().subList(0, 2))) {
      List<Integer> dims = in.dims();
      window = in.order().stream().skip(2).map(a -> axes.contains(a) ? dims.get(a) : 1).toList();
      in = layouts.shaped(in);
    } else {
      window = List.of(Constant.sizeOf(in.sizes(axes)));
      Shape rows = Shape.of(Constant.sizeOf(in.sizes(kept)), window.get(0));
      in = layouts.shaped(layouts.ordered(in, Layouts.concat(kept, in.without(kept))), rows);
    }
    List<Axis> along = window.stream().map(size -> new Axis(size, size, 1, 0, 0)).toList();
    Window pool = new Slide(along, window).window();
    Shape shape = in.node().shape();
    Shape out =
        new Shape(
            shape.rank(),
            shape.channels(),
            shape.height() / pool.y().size(),
            shape.width() / pool.x().size());
    Op op = call.operator().contains("Max") ? new Op.MaxPool(pool) : new Op.AvgPool(pool, false);
    List<Integer> dims = new ArrayList<>(in.dims());
    axes.forEach(axis -> dims.set(axis, 1));
    return new Flow(draft.add(call.name(), op, in.node(), out), dims, in.order());
  }

  /** The first input, as channels and one or two sides. */
  private Flow image(Call call) {
    Flow in = call.flow(0);
    Unsupported.unless(in.rank() == 3 || in.rank() == 4, Operators.ONE_OR_TWO_SIDES);
    Unsupported.unless(in.dims().get(0) == 1, "its first axis is not the batch");
    return layouts.plain(in);
  }
}
