package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import java.util.List;

/** A loop variable that runs from 0 up to {@code count}. */
public record Range(String name, Size count) {
  /** A range of fixed length. */
  public static Range of(String name, int count) {
    return new Range(name, Size.of(count));
  }

  /** Whether it has the one value 0, and so needs no loop. */
  public boolean isUnit() {
    return count.is(1);
  }

  /** Whether its length is a literal. */
  public boolean isFixed() {
    return count.isLiteral();
  }

  /** The variable as an index. */
  public Affine index() {
    return isUnit() ? Affine.ZERO : Affine.of(name, count.most() - 1);
  }

  /** The number of points in a nest of ranges. */
  public static Size volume(List<Range> ranges) {
    return Size.product(ranges.stream().map(Range::count).toList());
  }

  /** The same variable with the length that a rewrite gives it. */
  public Range rewrite(Rewrite rewrite) {
    return new Range(name, rewrite.count(name, count));
  }

  static List<Range> rewrite(List<Range> ranges, Rewrite rewrite) {
    return ranges.stream().map(range -> range.rewrite(rewrite)).toList();
  }
}
