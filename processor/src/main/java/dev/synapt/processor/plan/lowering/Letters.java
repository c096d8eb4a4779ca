package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.layout.Arrangement;
import dev.synapt.processor.plan.layout.Matrix;
import dev.synapt.processor.plan.layout.Point;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The loops along the letters of an {@link Op.Contract}. The letter in the lanes has two: over
 * panels, and within one.
 */
final class Letters {
  private final Op.Contract op;
  private final char lane;
  private final Map<Character, Range> loops = new TreeMap<>();

  Letters(Value product, char lane) {
    op = (Op.Contract) product.op();
    this.lane = lane;
    for (int axis = 0; axis < product.rank(); axis++) {
      loops.put(
          op.result().charAt(axis), new Range(Grid.name(axis, product.rank()), product.size(axis)));
    }
    int summed = 0;
    for (int axis = 0; axis < op.left().length(); axis++) {
      if (!loops.containsKey(op.left().charAt(axis))) {
        summed++;
        loops.put(
            op.left().charAt(axis),
            new Range(summed == 1 ? "k" : "k" + summed, product.input(0).size(axis)));
      }
    }
  }

  Range panel() {
    return new Range("panel", loop(lane).count().ceilOver(column().count().literal()));
  }

  Range column() {
    return Range.of("o", Arrangement.columns(loop(lane).count()));
  }

  /** The loops along the result's other axes. */
  List<Range> kept() {
    return op.result()
        .chars()
        .filter(letter -> letter != lane)
        .mapToObj(letter -> loop((char) letter))
        .toList();
  }

  /** The loops of the sum, in the alphabet's order. */
  List<Range> summed() {
    return loops.keySet().stream()
        .filter(letter -> op.result().indexOf(letter) < 0)
        .map(this::loop)
        .toList();
  }

  /** The cell of an operand that the loops stand at. */
  Point point(Site site, int operand) {
    return point(site, operand == 0 ? op.left() : op.right());
  }

  /** The same for a value with those letters. */
  Point point(Site site, String labels) {
    return new Point(
        site.samples().index(),
        labels
            .chars()
            .mapToObj(
                letter ->
                    letter == lane ? panel().index().then(column()) : loop((char) letter).index())
            .toList());
  }

  /** The place in a packed matrix that the loops stand at. */
  Affine place(Matrix matrix) {
    Affine place = Affine.ZERO;
    for (char letter : matrix.grouped().toCharArray()) {
      place = place.then(loop(letter));
    }
    place = place.then(panel());
    for (char letter : matrix.summed().toCharArray()) {
      place = place.then(loop(letter));
    }
    return place.then(column());
  }

  private Range loop(char letter) {
    return Objects.requireNonNull(loops.get(letter));
  }
}
