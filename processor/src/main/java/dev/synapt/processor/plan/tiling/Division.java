package dev.synapt.processor.plan.tiling;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Range;
import java.util.List;

/** Which predictions several threads can share, and along which loops. */
public final class Division {
  /** In fewer multiply-adds than this, a second thread would hardly have woken up. */
  private static final double LEAST_WORK = 1 << 24;

  private static final int MANY_ROUNDS = 7;

  private Division() {}

  /** Whether one sample is work enough for several threads. */
  public static boolean pays(Plan prediction) {
    return prediction.passes().getOrDefault(Plan.Pass.FORWARD, List.of()).stream()
            .flatMap(stage -> stage.steps().stream())
            .mapToDouble(Division::multiplyAdds)
            .sum()
        >= LEAST_WORK;
  }

  /** Whether to divide a loop, rather than one within it if that is not the {@code last}. */
  public static boolean suits(Size length, Size step, boolean last) {
    return ofOneSample(length) >= (last ? 2 : MANY_ROUNDS) * ofOneSample(step);
  }

  private static double multiplyAdds(Plan.Step step) {
    if (!(step.kernel() instanceof Contraction product)) {
      return 0;
    }
    double work =
        ofOneSample(Range.volume(product.parallel()))
            * ofOneSample(product.panel().count())
            * product.width()
            * ofOneSample(Range.volume(product.sum()));
    for (Plan.Rounds rounds : step.rounds()) {
      work *= ofOneSample(rounds.trips());
    }
    return work;
  }

  private static double ofOneSample(Size size) {
    return (double)
        Kernel.typical(
            size.substitute(symbol -> symbol.equals(Kernel.SAMPLES) ? Size.ONE : symbol.size()));
  }
}
