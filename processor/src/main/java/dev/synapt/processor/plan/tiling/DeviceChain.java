package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Body;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan.Rounds;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Rewrite;
import dev.synapt.processor.ir.Sweep;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds runs of small steps that keep their samples apart, which one work-group can take a sample
 * through. A recurrent layer's whole loop so becomes one launch.
 */
final class DeviceChain {
  /** The statements of one sample that a work-group runs in about the time of a launch. */
  private static final long SMALL = 1 << 15;

  /** In a long loop a chain saves launches in every round, and its weights stay in the cache. */
  private static final long SMALL_IN_A_LOOP = 1 << 19;

  /** A loop of fewer rounds, such as attention's over blocks of positions, is not long. */
  private static final int MANY_ROUNDS = 8;

  private static final int MOST_STEPS = 32;

  private DeviceChain() {}

  /** The number of steps from {@code start} on that make a chain, or 0. */
  static int length(List<Step> steps, int start, ToIntFunction<Buffer> slot, int mostArrays) {
    List<Rounds> outer = outer(steps, start);
    Map<Integer, Set<Size>> strides = new HashMap<>();
    Set<Integer> written = new HashSet<>();
    int length = 0;
    for (int at = start; at < Math.min(steps.size(), start + MOST_STEPS); at++) {
      Step step = steps.get(at);
      if (!within(step, outer) || !suits(step) || forInput(step) != forInput(steps.get(start))) {
        break;
      }
      for (Buffer buffer : step.kernel().buffers()) {
        strides
            .computeIfAbsent(slot.applyAsInt(buffer), key -> new HashSet<>())
            .add(buffer.perSample() ? buffer.length() : Size.ZERO);
      }
      step.kernel().written().forEach(buffer -> written.add(slot.applyAsInt(buffer)));
      if (strides.size() > mostArrays
          || written.stream().anyMatch(array -> strides.getOrDefault(array, Set.of()).size() > 1)) {
        break;
      }
      if (at + 1 == steps.size() || shared(step, steps.get(at + 1)) <= outer.size()) {
        length = at + 1 - start;
      }
    }
    return length > 1 || (length == 1 && !steps.get(start).rounds().equals(outer)) ? length : 0;
  }

  /** The launch for the chain of that length. Its steps are sweeps over one sample. */
  static DeviceLaunch launch(List<Step> steps, int start, int length) {
    return new DeviceLaunch(
        DeviceLaunch.Kind.IN_TURN,
        steps.subList(start, start + length).stream()
            .map(step -> DeviceStep.whole(step.with(ofOneSample(step.kernel())), 1))
            .toList(),
        outer(steps, start));
  }

  /** The loops that have begun before a step. */
  private static List<Rounds> outer(List<Step> steps, int at) {
    Step step = steps.get(at);
    return step.rounds().subList(0, at == 0 ? 0 : shared(steps.get(at - 1), step));
  }

  private static boolean within(Step step, List<Rounds> loops) {
    return step.rounds().size() >= loops.size()
        && step.rounds().subList(0, loops.size()).equals(loops);
  }

  private static int shared(Step one, Step other) {
    int count = 0;
    while (count < one.rounds().size() && within(other, one.rounds().subList(0, count + 1))) {
      count++;
    }
    return count;
  }

  private static boolean forInput(Step step) {
    return step.need().tensor() < 0;
  }

  private static boolean suits(Step step) {
    Kernel kernel = step.kernel();
    if (!keepsSamplesApart(kernel)) {
      return false;
    }
    Sweep sweep = ofOneSample(kernel);
    long points = DeviceStep.typical(Range.volume(sweep.parallel()), 1);
    Size trips = Size.product(step.rounds().stream().map(Rounds::trips).toList());
    boolean repeated = DeviceStep.typical(trips, 1) >= MANY_ROUNDS;
    return points * DeviceTasks.weight(sweep.body(), 1) <= (repeated ? SMALL_IN_A_LOOP : SMALL);
  }

  /**
   * Whether a sample's work is the first sample's, moved along by the length of each buffer that
   * has a row for each sample.
   */
  private static boolean keepsSamplesApart(Kernel kernel) {
    List<Range> parallel =
        kernel instanceof Contraction product ? product.parallel() : ((Sweep) kernel).parallel();
    List<Range> counted = parallel.stream().filter(range -> varies(range.count())).toList();
    if (counted.size() != 1 || !kernel.written().stream().allMatch(Buffer::perSample)) {
      return false;
    }
    Range samples = counted.get(0);
    Size each = once(samples.count());
    boolean[] apart = {each.times(Kernel.SAMPLES.size()).equals(samples.count())};
    kernel.rewrite(
        new Rewrite() {
          @Override
          public Affine apply(@Nullable Buffer buffer, Affine index) {
            Size row = buffer != null && buffer.perSample() ? buffer.length() : Size.ZERO;
            apart[0] &=
                index.factor(samples.name()).times(each).equals(row)
                    && index.equals(index.withSizes(DeviceChain::once));
            return index;
          }

          @Override
          public Size count(String name, Size count) {
            apart[0] &= name.equals(samples.name()) || !varies(count);
            return count;
          }
        });
    return apart[0];
  }

  private static Sweep ofOneSample(Kernel kernel) {
    Sweep sweep = kernel instanceof Contraction product ? sweep(product) : (Sweep) kernel;
    return sweep.rewrite(Rewrite.ofSizes(DeviceChain::once)).coalesced();
  }

  /** A product in which each point sums one cell. */
  private static Sweep sweep(Contraction product) {
    List<Range> cells = new ArrayList<>(product.parallel());
    cells.addAll(List.of(product.panel(), product.columns()));
    Body body = new Body();
    Expr.Var sum = body.variable(Contraction.SUM.name(), product.initial());
    body.loops(
        product.sum(),
        () -> body.assign(sum, new Expr.Fma(product.scalar(), product.vector(), sum)));
    body.add(product.result());
    return Sweep.vector(cells, body);
  }

  private static boolean varies(Size size) {
    return !once(size).equals(size);
  }

  private static Size once(Size size) {
    return size.substitute(
        symbol -> symbol.name().equals(Kernel.SAMPLES.name()) ? Size.ONE : symbol.size());
  }
}
