package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Constant;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.Unsupported;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sums of products in Einstein's notation. An axis is labelled by its letter's code, or, within an
 * ellipsis, by its place from the ellipsis's end as a negative number.
 */
final class Einsum {
  private static final String ELLIPSIS = "...";

  private Einsum() {}

  static Constant evaluate(Operands node) {
    List<Constant> inputs = node.constants();
    String[] sides = node.attribute("equation", String.class).replace(" ", "").split("->", -1);
    String[] terms = sides[0].split(",", -1);
    Unsupported.unless(
        sides.length <= 2 && terms.length == inputs.size(), "its equation does not fit its inputs");
    List<List<Integer>> labels = new ArrayList<>();
    Map<Integer, Integer> sizes = new TreeMap<>();
    for (int i = 0; i < terms.length; i++) {
      Constant input = inputs.get(i);
      List<Integer> own = labels(terms[i], input.rank() - terms[i].length() + ELLIPSIS.length());
      Unsupported.unless(own.size() == input.rank(), "its equation does not fit its inputs");
      for (int axis = 0; axis < own.size(); axis++) {
        sizes.merge(
            own.get(axis),
            input.dims().get(axis),
            (a, b) -> Calculate.broadcast(List.of(a), List.of(b)).get(0));
      }
      labels.add(own);
    }
    List<Integer> all = labels.stream().flatMap(List::stream).toList();
    List<Integer> kept =
        sides.length == 2
            ? labels(sides[1], (int) sizes.keySet().stream().filter(label -> label < 0).count())
            : sizes.keySet().stream()
                .filter(label -> label < 0 || Collections.frequency(all, label) == 1)
                .toList();
    Unsupported.unless(
        all.containsAll(kept) && Set.copyOf(kept).size() == kept.size(),
        "its equation's result repeats an axis, or has one that no input has");
    List<Integer> order = Stream.concat(kept.stream(), all.stream()).distinct().toList();
    List<Integer> dims = order.stream().map(label -> sizes.getOrDefault(label, 1)).toList();
    int[][] axes =
        labels.stream()
            .map(own -> own.stream().mapToInt(order::indexOf).toArray())
            .toArray(int[][]::new);
    return contract(inputs, axes, dims, kept.size());
  }

  private static List<Integer> labels(String term, int ellipsisAxes) {
    Unsupported.unless(
        term.matches("[a-zA-Z]*+(\\.{3}[a-zA-Z]*+)?"),
        "its equation has the term " + OnnxFile.quote(term));
    List<Integer> labels = new ArrayList<>(term.replace(ELLIPSIS, "").chars().boxed().toList());
    if (term.contains(ELLIPSIS)) {
      labels.addAll(term.indexOf(ELLIPSIS), IntStream.range(-ellipsisAxes, 0).boxed().toList());
    }
    return labels;
  }

  /**
   * Sums the inputs' product over all but the first {@code kept} of {@code dims}.
   *
   * @param axes for each axis of each input, its place among {@code dims}
   */
  private static Constant contract(
      List<Constant> inputs, int[][] axes, List<Integer> dims, int kept) {
    int terms = Constant.sizeOf(dims.subList(kept, dims.size()));
    int[][] within = Arrays.stream(axes).map(own -> new int[own.length]).toArray(int[][]::new);
    return Constant.tabulate(
        dims.subList(0, kept),
        inputs.get(0).type(),
        (long) terms * inputs.size(),
        outer -> {
          int[] index = Arrays.copyOf(outer, dims.size());
          double sum = 0;
          for (int term = 0; term < terms; term++) {
            double product = 1;
            for (int i = 0; i < axes.length; i++) {
              for (int axis = 0; axis < axes[i].length; axis++) {
                within[i][axis] = index[axes[i][axis]];
              }
              product *= inputs.get(i).at(within[i]);
            }
            sum += product;
            Constant.advance(index, dims);
          }
          return sum;
        });
  }
}
