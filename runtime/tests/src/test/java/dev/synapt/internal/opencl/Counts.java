package dev.synapt.internal.opencl;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a training step would ask of a GPU: the work of each step of each launch. */
record Counts(List<List<Work>> launches) {
  /** A launch or product matters if it has this share of a step's operations or bytes. */
  private static final double MATTERS = 0.01;

  private static final Pattern MULTIPLY_ADDS =
      Pattern.compile("(\\d+) - call llvm\\.fmuladd\\.(?:v(\\d+))?f32.*");
  private static final Pattern BYTES =
      Pattern.compile("\\d+ - (?:(?:load|store) global \\((\\d+) bytes\\))");

  /** The simulator counts these as calls, and leaves their bytes out of the loads and stores. */
  private static final Pattern VECTORS =
      Pattern.compile("(\\d+) - call _Z\\d+v(?:load|store)(\\d+).*");

  /** Some work-groups, with the operations and the bytes of global memory of them all. */
  record Work(String name, long groups, double operations, double bytes) {
    double intensity() {
      return operations / bytes;
    }
  }

  /** Reads what {@link Census} and the simulator printed. */
  static Counts parse(String output) {
    List<List<String[]>> launches = new ArrayList<>();
    Map<String, double[]> ofGroup = new HashMap<>();
    double[] sums = new double[2];
    for (String text : output.lines().toList()) {
      String line = text.strip().replace(",", "");
      String[] words = line.split(" ");
      Matcher found;
      if (words[0].equals("launch")) {
        launches.add(new ArrayList<>());
      } else if (words[0].equals("share")) {
        launches.get(launches.size() - 1).add(words);
        sums = ofGroup.computeIfAbsent(words[1], name -> new double[2]);
      } else if ((found = MULTIPLY_ADDS.matcher(line)).matches()) {
        sums[0] += 2 * number(found, 1) * (found.group(2) == null ? 1 : number(found, 2));
      } else if ((found = BYTES.matcher(line)).matches()) {
        sums[1] += number(found, 1);
      } else if ((found = VECTORS.matcher(line)).matches()) {
        sums[1] += Float.BYTES * number(found, 1) * number(found, 2);
      }
    }
    return new Counts(
        launches.stream()
            .filter(shares -> !shares.isEmpty())
            .map(shares -> shares.stream().map(words -> work(words, ofGroup)).toList())
            .toList());
  }

  /** The products with at least a hundredth of the operations. */
  List<Work> largeProducts() {
    return steps().filter(step -> step.operations >= MATTERS * total().operations).toList();
  }

  /** The launches with at least a hundredth of the operations or of the bytes. */
  List<Work> largeLaunches() {
    Work total = total();
    return launches.stream()
        .map(steps -> sum(steps.get(0).name, steps))
        .filter(
            launch ->
                launch.operations >= MATTERS * total.operations
                    || launch.bytes >= MATTERS * total.bytes)
        .toList();
  }

  Work total() {
    return sum("all", steps().toList());
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d launches; work-groups in a large launch: %s; operations a byte in a large product: %s,"
            + " in the whole step: %.1f; %.2f GFLOP, %.0f MB",
        launches.size(),
        spread(largeLaunches(), Work::groups, "%.0f"),
        spread(largeProducts(), Work::intensity, "%.1f"),
        total().intensity(),
        total().operations / 1e9,
        total().bytes / 1e6);
  }

  private Stream<Work> steps() {
    return launches.stream().flatMap(List::stream);
  }

  private static String spread(List<Work> works, ToDoubleFunction<Work> figure, String format) {
    double[] sorted = works.stream().mapToDouble(figure).sorted().toArray();
    return String.format(
        Locale.ROOT,
        "least F, median F, most F".replace("F", format),
        sorted[0],
        sorted[sorted.length / 2],
        sorted[sorted.length - 1]);
  }

  private static Work sum(String name, List<Work> parts) {
    return new Work(
        name,
        parts.stream().mapToLong(Work::groups).sum(),
        parts.stream().mapToDouble(Work::operations).sum(),
        parts.stream().mapToDouble(Work::bytes).sum());
  }

  private static Work work(String[] words, Map<String, double[]> ofGroup) {
    long groups = Long.parseLong(words[2]);
    double[] each = ofGroup.get(words[1]);
    return new Work(words[1], groups, groups * each[0], groups * each[1]);
  }

  private static double number(Matcher found, int group) {
    return Double.parseDouble(found.group(group));
  }
}
