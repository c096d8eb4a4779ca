package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Program;
import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.Formula;
import dev.synapt.opencl.Tiling;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * A program whose passes are lists of launches. It is read from lines of words:
 *
 * <pre>
 * tiling CPU|GPU
 * chunk SAMPLES LENGTH…
 * counters NAME…
 * array USE NUMBER float|long LENGTH
 * view SLOT SAMPLE_STRIDE OFFSET (SIZE STRIDE)…
 * stage PASS
 * loop COUNTER TRIPS up|down … end
 * launch KERNEL WORK_ITEMS SLOT… NUMBER…
 * groups COUNT [if|from TENSOR]
 * </pre>
 *
 * <p>Each tiling has all of these lines. Its arrays take their slots in order.
 */
final class DevicePlan extends Program {
  private final List<String> names = new ArrayList<>();
  private final int lengths;
  private final List<Slot> arrays = new ArrayList<>();
  private final Map<Pass, List<List<Command>>> passes = new EnumMap<>(Pass.class);
  private final List<Formula> sampleStrides = new ArrayList<>();
  private final Deque<List<Command>> open = new ArrayDeque<>();
  private List<Share> shares = new ArrayList<>();

  /** What a stage is made of. */
  sealed interface Command {}

  /**
   * One call of a kernel. If it has several shares, its last ints say where each one's groups end.
   *
   * @param numbers the places in {@link #numbers} of the ints that follow the arrays
   */
  record Launch(
      String kernel, int workers, List<Integer> slots, List<Integer> numbers, List<Share> shares)
      implements Command {}

  /** Commands that repeat, while the number at the place {@code counter} counts up or down. */
  record Loop(int counter, Formula trips, boolean down, List<Command> body) implements Command {}

  /** Work-groups that run if that tensor learns or, unless {@code alone}, an earlier one does. */
  record Share(Formula groups, int tensor, boolean alone) {}

  private DevicePlan(int chunk, String[] lengths) {
    super(chunk, lengths);
    this.lengths = lengths.length;
    names.addAll(List.of(lengths));
    names.addAll(List.of("n", "first", "batch", "from"));
  }

  static DevicePlan parse(String text, Tiling tiling) {
    List<String[]> lines =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("//"))
            .dropWhile(line -> !line.equals("tiling " + tiling.name()))
            .skip(1)
            .takeWhile(line -> !line.startsWith("tiling "))
            .map(line -> line.split(" "))
            .toList();
    DevicePlan plan = new DevicePlan(Integer.parseInt(lines.get(0)[1]), rest(lines.get(0), 2));
    lines.stream().skip(1).forEach(plan::add);
    return plan;
  }

  /** Room for the values of its formulas' names, which start with the lengths and {@code n}. */
  int[] numbers() {
    return new int[names.size()];
  }

  /** The number of the inputs' lengths, and so the place of {@code n}. */
  int lengths() {
    return lengths;
  }

  /** The slots, each with its type and length. */
  List<Slot> arrays() {
    return arrays;
  }

  List<Command> commands(Pass pass, int stage) {
    return passes.getOrDefault(pass, List.of()).get(stage);
  }

  /** The distance between samples in the array of {@link #viewOf} that layer. */
  Formula sampleStride(int layer) {
    return sampleStrides.get(layer);
  }

  private void add(String[] words) {
    switch (words[0]) {
      case "counters" -> names.addAll(List.of(rest(words, 1)));
      case "array" -> {
        Use use = Use.valueOf(words[1]);
        int number = Integer.parseInt(words[2]);
        bind(arrays.size(), use, number);
        arrays.add(new Slot(use, number, words[3].equals("long"), formula(words[4])));
      }
      case "view" -> {
        view(Integer.parseInt(words[1]), words[3], rest(words, 4));
        sampleStrides.add(formula(words[2]));
      }
      case "stage" -> {
        Pass pass = Pass.valueOf(words[1]);
        open.push(new ArrayList<>());
        passes.computeIfAbsent(pass, key -> new ArrayList<>()).add(open.element());
        stages(pass, stagesOf(pass) + 1);
      }
      case "loop" -> {
        List<Command> body = new ArrayList<>();
        boolean down = words[3].equals("down");
        open.element().add(new Loop(place(words[1]), formula(words[2]), down, body));
        open.push(body);
      }
      case "end" -> open.pop();
      case "launch" -> open.element().add(launch(words));
      case "groups" ->
          shares.add(
              words.length == 2
                  ? new Share(formula(words[1]), Integer.MAX_VALUE, false)
                  : new Share(
                      formula(words[1]), Integer.parseInt(words[3]), words[2].equals("if")));
      default -> throw new IllegalStateException("A list of launches has the word " + words[0]);
    }
  }

  private Launch launch(String[] words) {
    List<Integer> slots = new ArrayList<>();
    List<Integer> numbers = new ArrayList<>();
    for (String word : rest(words, 3)) {
      if (Character.isDigit(word.charAt(0))) {
        slots.add(Integer.valueOf(word));
      } else {
        numbers.add(place(word));
      }
    }
    shares = new ArrayList<>();
    return new Launch(words[1], Integer.parseInt(words[2]), slots, numbers, shares);
  }

  private int place(String name) {
    if (!names.contains(name)) {
      throw new IllegalStateException("A kernel asks for the number " + name + ".");
    }
    return names.indexOf(name);
  }

  private Formula formula(String text) {
    return Formula.parse(text, names);
  }

  private static String[] rest(String[] words, int from) {
    return Arrays.copyOfRange(words, from, words.length);
  }
}
