package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A tensor with a label for each axis. An equation multiplies such terms two at a time. */
record Einsum(Value value, String labels) {
  private static final String DOTS = "...";

  /** The labels for the axes that dots stand for, which are aligned at the last. */
  private static final String SPARE = "0123456789";

  static Value of(String equation, List<Value> operands) {
    String[] sides = equation.replace(" ", "").split("->", -1);
    String[] given = sides[0].split(",", -1);
    String misfit = "its equation " + OnnxFile.quote(equation) + " does not fit its inputs";
    Misfit.unless(sides.length <= 2 && given.length == operands.size(), "%s", misfit);
    List<Einsum> terms = new ArrayList<>();
    for (int i = 0; i < given.length; i++) {
      int hidden = operands.get(i).rank() - given[i].replace(DOTS, "").length();
      String labels = given[i].replace(DOTS, SPARE.substring(SPARE.length() - hidden));
      Misfit.unless(labels.matches("[a-zA-Z0-9]{" + operands.get(i).rank() + "}"), "%s", misfit);
      terms.add(new Einsum(operands.get(i), labels));
    }
    String all = labelsOf(terms);
    String dots = keep(SPARE, label -> has(all, label));
    String once = keep(all, c -> Character.isLetter(c) && all.indexOf(c) == all.lastIndexOf(c));
    String result =
        sides.length == 2 ? sides[1].replace(DOTS, dots) : dots + text(once.chars().sorted());
    Misfit.unless(keep(result, label -> has(all, label)).equals(result), "%s", misfit);

    Einsum product = terms.get(0).diagonal();
    for (int i = 1; i < terms.size(); i++) {
      product =
          product.times(
              terms.get(i).diagonal(), result + labelsOf(terms.subList(i + 1, terms.size())));
    }
    return product.summedTo(result).arranged(result);
  }

  /** With each label once. */
  private Einsum diagonal() {
    for (int second = 0; second < labels.length(); second++) {
      int first = labels.indexOf(labels.charAt(second));
      if (first < second) {
        Value beside = Axes.move(value, second, first + 1);
        Value at =
            value
                .graph()
                .iota(
                    Type.INT64,
                    value
                        .graph()
                        .unify(
                            value.size(first),
                            value.size(second),
                            () -> "its diagonal is not square"),
                    0,
                    1);
        return new Einsum(beside.gather(first, at, at), without(second)).diagonal();
      }
    }
    return this;
  }

  private Einsum times(Einsum other, String later) {
    Einsum right = other.broadcastOver(this);
    Einsum left = broadcastOver(right).summedTo(later + right.labels);
    right = right.summedTo(later + left.labels);
    String both = keep(left.labels + right.labels, label -> true);
    if (!value.type().isReal()) {
      return new Einsum(left.arranged(both).times(right.arranged(both)), both).summedTo(later);
    }
    String result = keep(both, label -> has(later, label));
    Op product = new Op.Contract(left.labels, right.labels, result);
    return new Einsum(value.graph().apply(product, left.value, right.value), result);
  }

  /** Without the axes of size 1 whose labels the other has too. */
  private Einsum broadcastOver(Einsum other) {
    return summedTo(
        keep(labels, c -> !has(other.labels, c) || !value.size(labels.indexOf(c)).is(1)));
  }

  /** Summed along the axes whose labels are not among these. */
  private Einsum summedTo(String kept) {
    int[] axes =
        IntStream.range(0, value.rank()).filter(a -> !has(kept, labels.charAt(a))).toArray();
    return new Einsum(Axes.drop(value.sum(axes), axes), keep(labels, label -> has(kept, label)));
  }

  /** In the order of these labels, with a size of 1 for each that it lacks. */
  private Value arranged(String order) {
    Value result =
        value.transpose(order.chars().map(labels::indexOf).filter(a -> a >= 0).toArray());
    for (int axis = 0; axis < order.length(); axis++) {
      result = has(labels, order.charAt(axis)) ? result : result.unsqueeze(axis);
    }
    return result;
  }

  private String without(int axis) {
    return labels.substring(0, axis) + labels.substring(axis + 1);
  }

  private static String labelsOf(List<Einsum> terms) {
    return String.join("", terms.stream().map(Einsum::labels).toList());
  }

  private static boolean has(String labels, int label) {
    return labels.indexOf(label) >= 0;
  }

  /** The distinct labels that pass a test. */
  private static String keep(String labels, IntPredicate test) {
    return text(labels.chars().filter(test).distinct());
  }

  private static String text(IntStream labels) {
    int[] all = labels.toArray();
    return new String(all, 0, all.length);
  }
}
