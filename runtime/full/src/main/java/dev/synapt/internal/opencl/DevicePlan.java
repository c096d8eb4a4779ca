package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Pass;
import dev.synapt.internal.engine.Program;
import dev.synapt.internal.engine.Use;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.opencl.Tiling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * A program whose passes are lists of launches. It is read from lines of words:
 *
 * <pre>
 * chunk SAMPLES
 * array SLOT USE LENGTH NAME
 * bind SLOT USE LAYER ROLE
 * view SLOT OFFSET ROW_STRIDE PITCH SAMPLE_STRIDE
 * stage PASS
 * launch|optional KERNEL CPU_SIZE GPU_SIZE SLOT… NUMBER…
 * </pre>
 */
final class DevicePlan extends Program {
  private final Map<Pass, List<List<Launch>>> passes = new EnumMap<>(Pass.class);
  private final List<Integer> sampleStrides = new ArrayList<>();
  private List<Launch> stage = new ArrayList<>();

  /**
   * One call of a kernel.
   *
   * @param optional whether it serves only the gradient of the network's input
   * @param numbers the names of the ints that follow the arrays
   */
  record Launch(
      String kernel,
      boolean optional,
      Size cpu,
      Size gpu,
      List<Integer> slots,
      List<String> numbers) {
    Size size(Tiling tiling) {
      return tiling == Tiling.CPU ? cpu : gpu;
    }
  }

  /** The work-items of a launch, in groups of {@code group}. */
  record Size(long fixed, long perSample, long tile, int group) {
    static Size parse(String text) {
      long[] parts = Arrays.stream(text.split(",")).mapToLong(Long::parseLong).toArray();
      return new Size(parts[0], parts[1], parts[2], (int) parts[3]);
    }

    long items(int samples) {
      return perSample == 0 ? fixed : fixed * ((perSample * samples + tile - 1) / tile);
    }
  }

  private DevicePlan(int chunk) {
    super(chunk);
  }

  static DevicePlan parse(String text, NetSpec net) {
    List<String[]> lines = text.lines().skip(1).map(line -> line.split(" ")).toList();
    DevicePlan plan = new DevicePlan(number(lines.get(0), 1));
    lines.subList(1, lines.size()).forEach(words -> plan.add(words, net));
    return plan;
  }

  List<Launch> launches(Pass pass, int number) {
    return passes.getOrDefault(pass, List.of()).get(number);
  }

  /** The distance between samples in the array of {@link #viewOf} that layer. */
  int sampleStride(int layer) {
    return sampleStrides.get(layer);
  }

  private void add(String[] words, NetSpec net) {
    switch (words[0]) {
      case "array" -> allocate(number(words, 1), Use.valueOf(words[2]), number(words, 3));
      case "bind" -> {
        Use use = Use.valueOf(words[2]);
        bind(number(words, 1), use, owner(net, use, number(words, 3), words[4]));
      }
      case "view" -> {
        view(number(words, 1), number(words, 2), number(words, 3), number(words, 4));
        sampleStrides.add(number(words, 5));
      }
      case "stage" -> {
        Pass pass = Pass.valueOf(words[1]);
        stage = new ArrayList<>();
        passes.computeIfAbsent(pass, key -> new ArrayList<>()).add(stage);
        stages(pass, stagesOf(pass) + 1);
      }
      case "launch", "optional" -> stage.add(launch(words));
      default -> throw new IllegalStateException("A list of launches has the word " + words[0]);
    }
  }

  private static Launch launch(String[] words) {
    List<String> arguments = List.of(words).subList(4, words.length);
    List<Integer> slots =
        arguments.stream()
            .takeWhile(word -> Character.isDigit(word.charAt(0)))
            .map(Integer::valueOf)
            .toList();
    return new Launch(
        words[1],
        words[0].equals("optional"),
        Size.parse(words[2]),
        Size.parse(words[3]),
        slots,
        arguments.subList(slots.size(), arguments.size()));
  }

  /** The index of the layer behind a mode, or of the tensor behind a parameter or gradient. */
  private static int owner(NetSpec net, Use use, int layer, String role) {
    if (use == Use.MODE) {
      return layer;
    }
    return net.layers().get(layer).tensors().stream()
        .filter(tensor -> role.equals(tensor.field() + (use == Use.GRADIENT ? "Gradient" : "")))
        .findFirst()
        .orElseThrow()
        .index();
  }

  private static int number(String[] words, int place) {
    return Integer.parseInt(words[place]);
  }
}
