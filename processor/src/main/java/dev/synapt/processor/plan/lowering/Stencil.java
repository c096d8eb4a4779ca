package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.choice.Image;
import dev.synapt.processor.plan.layout.Border;
import dev.synapt.processor.plan.layout.Point;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A walk in each direction over some images, with the loops that follow them. */
record Stencil(Size images, Walk y, Walk x) {
  /** Up to this many taps are written out. More would make methods that C2 no longer inlines. */
  static final int UNROLLED_TAPS = 9;

  /** One cell under the window: its place in the source, and its row and column in the kernel. */
  record Tap(Point source, Affine ky, Affine kx) {}

  /** From a window's in side to its out side. */
  static Stencil forward(Geometry geometry) {
    Image out = geometry.out();
    return new Stencil(
        out.images(),
        Walk.forward(geometry.window().y(), out.height()),
        Walk.forward(geometry.window().x(), out.width()));
  }

  /** The stencils that together write each cell of the in side once. */
  static List<Stencil> backward(Geometry geometry) {
    Image in = geometry.in();
    List<Walk> xs = Walk.backward(geometry.window().x(), in.width(), geometry.out().width());
    return Walk.backward(geometry.window().y(), in.height(), geometry.out().height()).stream()
        .flatMap(y -> xs.stream().map(x -> new Stencil(in.images(), y, x)))
        .toList();
  }

  /** The zeros that going backward reads around the out side. */
  static Border outBorder(Geometry geometry) {
    return backward(geometry).stream()
        .map(stencil -> stencil.border(geometry.out()))
        .reduce(Border.NONE, Border::union);
  }

  Border border(Image source) {
    return new Border(
        y.reachBefore(),
        y.reachAfter(source.height()),
        x.reachBefore(),
        x.reachAfter(source.width()));
  }

  int taps() {
    return y.taps() * x.taps();
  }

  /** The loops over the cells written, without the channels. */
  List<Range> pixels(Range samples) {
    return List.of(samples, image(), positionY(), phaseY(), positionX(), phaseX());
  }

  /** The loops over the cells written. */
  List<Range> cells(Range samples, Range... channels) {
    return Stream.concat(pixels(samples).stream(), Stream.of(channels)).toList();
  }

  Point target(Range samples, Affine channel) {
    return Point.of(
        samples.index(),
        image().index(),
        channel,
        y.target(positionY().index(), phaseY().index()),
        x.target(positionX().index(), phaseX().index()));
  }

  Range tapsY() {
    return Range.of("ky", y.taps());
  }

  Range tapsX() {
    return Range.of("kx", x.taps());
  }

  Tap tap(Point target, Affine i, Affine j) {
    Point source = target.at(y.source(positionY().index(), i), x.source(positionX().index(), j));
    return new Tap(source, y.tap(phaseY().index(), i), x.tap(phaseX().index(), j));
  }

  /** Has {@code visit} add the statements for each tap of the cell {@code target}. */
  void eachTap(Body body, Point target, Consumer<Tap> visit) {
    body.repeat(
        tapsY(),
        taps() <= UNROLLED_TAPS,
        i -> body.repeat(tapsX(), x.taps() <= UNROLLED_TAPS, j -> visit.accept(tap(target, i, j))));
  }

  private Range image() {
    return new Range("b", images);
  }

  private Range positionY() {
    return new Range("y", y.positions());
  }

  Range positionX() {
    return new Range("x", x.positions());
  }

  private Range phaseY() {
    return Range.of("dy", y.phases());
  }

  private Range phaseX() {
    return Range.of("dx", x.phases());
  }
}
