package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Affine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One direction of a window's movement, told from the side that is written, so that no two rounds
 * write one cell. The cell {@link #target} sums {@code taps} cells {@link #source}, each with the
 * kernel's entry {@link #tap}.
 *
 * <p>Going forward there is one walk. Going backward with a stride, neighbouring cells (phases)
 * meet different taps, and each run of phases that behave alike is a walk.
 */
record Walk(
    Size positions,
    int phases,
    int taps,
    int targetStart,
    int targetStep,
    int sourceStart,
    int sourceStep,
    int sourceTapStep,
    int tapStart,
    int tapStep) {
  /**
   * How far a window overhangs repeats with the strides before it, so this many lengths show it.
   */
  private static final int TRIED_LENGTHS = 512;

  /** From a window's input to its {@code outputs}. */
  static Walk forward(Window.Axis axis, Size outputs) {
    return new Walk(
        outputs, 1, axis.size(), 0, 1, -axis.before(), axis.stride(), axis.dilation(), 0, 1);
  }

  /**
   * From a window's {@code outputs} back to its {@code inputs}. Taps count from the kernel's end.
   */
  static List<Walk> backward(Window.Axis axis, Size inputs, Size outputs) {
    // With one output any stride will do, and this one gives each input a single tap.
    int stride =
        outputs.is(1) && inputs.isLiteral()
            ? (int) Math.max(axis.span(), inputs.literal() + axis.before())
            : axis.stride();
    Map<Integer, List<Integer>> tapsByPhase =
        IntStream.range(0, axis.size())
            .boxed()
            .collect(Collectors.groupingBy(tap -> Math.floorMod(reach(axis, tap), stride)));
    List<Walk> walks = new ArrayList<>();
    for (int phase = 0; phase < Math.min(stride, inputs.most()); phase++) {
      Walk walk =
          phase(axis, stride, phase, tapsByPhase.getOrDefault(phase, List.of()), inputs, outputs);
      int last = walks.size() - 1;
      if (last >= 0 && walks.get(last).continuesWith(walk)) {
        walks.set(last, walks.get(last).widened());
      } else {
        walks.add(walk);
      }
    }
    return walks;
  }

  Affine target(Affine position, Affine phase) {
    return position.times(targetStep).plus(phase).plus(targetStart);
  }

  Affine source(Affine position, Affine tap) {
    return position.times(sourceStep).plus(tap.times(sourceTapStep)).plus(sourceStart);
  }

  Affine tap(Affine phase, Affine tap) {
    return tap.times(tapStep).plus(phase.times(-1)).plus(tapStart);
  }

  /** How far it reads before the source's first cell. */
  int reachBefore() {
    return taps == 0 ? 0 : Math.max(0, -sourceStart);
  }

  /** How far it reads past the end of a source of that size. */
  int reachAfter(Size size) {
    return taps == 0 ? 0 : reachAfter(size, taps - 1);
  }

  /** The same for one tap. */
  int reachAfter(Size size, int tap) {
    Size excess =
        source(Affine.of(positions.plus(-1)), Affine.of(tap)).offset().plus(1).minus(size);
    long most = 0;
    for (int i = 0; i < (excess.isLiteral() ? 1 : TRIED_LENGTHS); i++) {
      int round = i;
      most =
          Math.max(
              most,
              Math.max(
                  excess.evaluate(symbol -> Math.min(symbol.most(), symbol.least() + round)),
                  excess.evaluate(symbol -> Math.max(symbol.least(), symbol.most() - round))));
    }
    return Math.toIntExact(most);
  }

  /** The input that the first window reads with a tap, counted from the kernel's end. */
  private static int reach(Window.Axis axis, int tap) {
    return (axis.size() - 1 - tap) * axis.dilation() - axis.before();
  }

  private static Walk phase(
      Window.Axis axis,
      int stride,
      int phase,
      List<Integer> candidates,
      Size inputs,
      Size outputs) {
    Size positions = inputs.plus(stride - 1 - phase).over(stride);
    List<Integer> taps = new ArrayList<>();
    List<Integer> sources = new ArrayList<>();
    for (int tap : candidates) {
      int source = (phase - reach(axis, tap)) / stride;
      if (source < outputs.most() && source + positions.most() > 0) {
        taps.add(tap);
        sources.add(source);
      }
    }
    return new Walk(
        positions,
        1,
        taps.size(),
        phase,
        stride,
        start(sources),
        1,
        step(sources),
        start(taps),
        step(taps));
  }

  private static int start(List<Integer> progression) {
    return progression.isEmpty() ? 0 : progression.get(0);
  }

  private static int step(List<Integer> progression) {
    return progression.size() < 2 ? 0 : progression.get(1) - progression.get(0);
  }

  private boolean continuesWith(Walk next) {
    return next.positions.equals(positions)
        && next.taps == taps
        && (taps == 0 || (next.sourceStart == sourceStart && next.tapStart == tapStart - phases));
  }

  private Walk widened() {
    return new Walk(
        positions,
        phases + 1,
        taps,
        targetStart,
        targetStep,
        sourceStart,
        sourceStep,
        sourceTapStep,
        tapStart,
        tapStep);
  }
}
