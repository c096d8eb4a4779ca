package dev.synapt.processor.plan.fusion;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Neighbouring axes of a reshape's operand that hold the same cells as neighbouring axes of its
 * result.
 *
 * @param from the operand's axes, without those of size 1
 * @param to the result's, likewise
 */
public record Regrouping(List<Integer> from, List<Integer> to) {
  /** The smallest such groups of an {@link Op.Reshape}. */
  public static List<Regrouping> of(Value reshape) {
    Value source = reshape.input(0);
    List<Integer> from = axes(source);
    List<Integer> to = axes(reshape);
    List<Regrouping> groups = new ArrayList<>();
    int fromStart = 0;
    int toStart = 0;
    for (int i = 1; i < from.size(); i++) {
      for (int j = toStart + 1; j < to.size(); j++) {
        if (size(source, from.subList(fromStart, i))
            .equals(size(reshape, to.subList(toStart, j)))) {
          groups.add(new Regrouping(from.subList(fromStart, i), to.subList(toStart, j)));
          fromStart = i;
          toStart = j;
          break;
        }
      }
    }
    groups.add(
        new Regrouping(from.subList(fromStart, from.size()), to.subList(toStart, to.size())));
    return groups;
  }

  /**
   * Whether a reshape only cuts axes up, so that the operand's index follows from the result's
   * without a division.
   */
  public static boolean onlySplits(Value reshape) {
    return of(reshape).stream().allMatch(group -> group.from.size() <= 1);
  }

  /** The sizes of some axes. */
  public static List<Size> sizes(Value value, List<Integer> axes) {
    return axes.stream().map(value::size).toList();
  }

  private static Size size(Value value, List<Integer> axes) {
    return Size.product(sizes(value, axes));
  }

  private static List<Integer> axes(Value value) {
    return IntStream.range(0, value.rank())
        .filter(axis -> !value.size(axis).is(1))
        .boxed()
        .toList();
  }
}
