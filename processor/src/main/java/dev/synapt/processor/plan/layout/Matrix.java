package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.plan.layout.Packing.Digit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The weights of a contraction as {@link Panels}. The lanes take the last letter in the alphabet
 * that only the weights and the result have, and the summed letters lie in the alphabet's order.
 *
 * @param labels the letters of the weights' axes
 * @param summed the letters that are summed
 * @param lane the letter in the lanes
 */
public record Matrix(String labels, List<Integer> sizes, String summed, char lane) {
  /**
   * The matrix for a product of weights with {@code other} that gives {@code result}, or null if no
   * letter can take the lanes.
   */
  public static @Nullable Matrix of(Value weights, String labels, String other, String result) {
    if (weights.scope().compareTo(Value.Scope.PARAMETERS) > 0 || weights.count().is(0)) {
      return null;
    }
    String summed =
        labels
            .chars()
            .filter(label -> result.indexOf(label) < 0)
            .sorted()
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    return labels
        .chars()
        .filter(label -> other.indexOf(label) < 0)
        .boxed()
        .max(
            Comparator.<Integer, Boolean>comparing(
                    label -> !weights.size(labels.indexOf(label)).is(1))
                .thenComparing(label -> label))
        .map(lane -> new Matrix(labels, weights.bounds(), summed, (char) (int) lane))
        .orElse(null);
  }

  /** The matrix of one operand of an {@link Op.Contract}. */
  public static @Nullable Matrix of(Value product, int operand) {
    Op.Contract op = (Op.Contract) product.op();
    return of(
        product.input(operand),
        operand == 0 ? op.left() : op.right(),
        operand == 0 ? op.right() : op.left(),
        op.result());
  }

  /** Its array. */
  public Panels panels() {
    return new Panels(size(grouped()), 1, 1, size(summed), size(Character.toString(lane)));
  }

  /** Where its cells go. */
  public Packing packing() {
    Panels panels = panels();
    int panel = panels.inputs() * panels.columns();
    int count = panels.panel().count().literal();
    List<Digit> digits = new ArrayList<>();
    add(digits, grouped(), count * panel);
    digits.add(new Digit(labels.indexOf(lane), panels.columns(), count, panel));
    add(digits, summed, panels.columns());
    digits.add(new Digit(labels.indexOf(lane), 1, panels.outputs() == 1 ? 1 : panels.columns(), 1));
    return new Packing(panels.length(), sizes, digits);
  }

  private void add(List<Digit> digits, String letters, int stride) {
    for (int i = 0; i < letters.length(); i++) {
      int axis = labels.indexOf(letters.charAt(i));
      digits.add(new Digit(axis, 1, sizes.get(axis), stride * size(letters.substring(i + 1))));
    }
  }

  /** The letters that pick one of several matrices. */
  public String grouped() {
    return labels
        .chars()
        .filter(label -> label != lane && summed.indexOf(label) < 0)
        .mapToObj(Character::toString)
        .collect(Collectors.joining());
  }

  private int size(String letters) {
    return letters
        .chars()
        .map(label -> sizes.get(labels.indexOf(label)))
        .reduce(1, Math::multiplyExact);
  }
}
