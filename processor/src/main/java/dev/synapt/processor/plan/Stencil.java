package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.layer.Shape;
import java.util.List;
import java.util.function.Consumer;

/** A walk in each direction, with the loops that follow them. */
record Stencil(Walk y, Walk x) {
  /** Up to this many taps are written out. More would make methods that C2 no longer inlines. */
  static final int UNROLLED_TAPS = 9;

  /** One cell under the window: its place in the source, and its row and column in the kernel. */
  record Tap(Point source, Affine ky, Affine kx) {}

  Border border(Shape source) {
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
    return List.of(samples, positionY(), phaseY(), positionX(), phaseX());
  }

  /** The loops over the cells written. */
  List<Range> cells(Range samples, Range channels) {
    return List.of(samples, positionY(), phaseY(), positionX(), phaseX(), channels);
  }

  Point target(Range samples, Affine channel) {
    return new Point(
        samples.index(),
        y.target(positionY().index(), phaseY().index()),
        x.target(positionX().index(), phaseX().index()),
        channel);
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

  private Range positionY() {
    return Range.of("y", y.positions());
  }

  private Range positionX() {
    return Range.of("x", x.positions());
  }

  private Range phaseY() {
    return Range.of("dy", y.phases());
  }

  private Range phaseX() {
    return Range.of("dx", x.phases());
  }
}
