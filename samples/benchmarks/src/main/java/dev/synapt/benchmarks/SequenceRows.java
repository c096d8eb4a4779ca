package dev.synapt.benchmarks;

import com.sun.management.ThreadMXBean;
import dev.synapt.Model;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.benchmarks.nets.Gpt;
import dev.synapt.benchmarks.nets.LongCausal;
import dev.synapt.benchmarks.nets.LongGpt;
import dev.synapt.benchmarks.nets.LongUnmasked;
import dev.synapt.benchmarks.nets.Recurrent;
import dev.synapt.benchmarks.nets.ShortCausal;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import java.lang.management.ManagementFactory;
import java.util.List;

/** The rows for attention and recurrence. */
final class SequenceRows {
  private static final Trial GPT = Trial.of(Net.of(Gpt.class), Task.adamW(12));
  private static final Trial LSTM = Trial.of(Net.of(Recurrent.class), Task.adamW(64));

  private SequenceRows() {}

  static List<Row> all() {
    Trial causal = Trial.of(Net.of(LongCausal.class), Task.predict(1));
    Trial unmasked = Trial.of(Net.of(LongUnmasked.class), Task.predict(1));
    return List.of(
        training("gpt-train", "GPT, training", GPT),
        training("lstm-train", "LSTM, training", LSTM),
        training(
            "gpt-train-tenfold",
            "GPT at a context of 640, training",
            Trial.of(Net.of(LongGpt.class), Task.adamW(2))),
        // With the projections, which the mask does not halve, the arithmetic allows 1.55×.
        new Row(
            "attention-causal",
            "Causal attention over 640 positions",
            Race.between(causal, unmasked, "Without the mask", Unit.MICROSECONDS)),
        new Row("attention-memory", "Its memory for one prediction", lab -> memory()),
        Rows.allocation("gpt-train", "GPT training step", GPT),
        Rows.allocation("lstm-train", "LSTM training step", LSTM));
  }

  /** PyTorch's jar is left out, since it lacks MKL and the fused kernels. */
  private static Row training(String name, String work, Trial trial) {
    return new Row(
        name, work, Race.against(List.of(Library.CONDA_PYTORCH, Library.JAX), trial, Unit.SAMPLES));
  }

  private static Figures memory() {
    double brief = workspace(Net.of(ShortCausal.class));
    double tenfold = workspace(Net.of(LongCausal.class));
    return Figures.of(
        Unit.number(tenfold / 1e6) + " MB",
        "64 positions",
        Unit.number(brief / 1e6) + " MB",
        brief / tenfold);
  }

  /** What a model's first prediction allocates, once another's has loaded the classes. */
  private static long workspace(Net net) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long bytes = 0;
    for (int round = 0; round < 2; round++) {
      try (Model model = net.open(SequenceRows.class.getClassLoader())) {
        NetSpec spec = ModelState.of(model).spec();
        float[] inputs = new float[spec.inputSize()];
        float[] outputs = new float[spec.outputSize()];
        long before = threads.getCurrentThreadAllocatedBytes();
        model.predict(inputs, outputs);
        bytes = threads.getCurrentThreadAllocatedBytes() - before;
      }
    }
    return bytes;
  }
}
