package dev.synapt.benchmarks;

import static dev.synapt.benchmarks.Library.CONDA_PYTORCH;

import com.sun.management.ThreadMXBean;
import dev.synapt.Model;
import dev.synapt.benchmarks.Row.Figures;
import dev.synapt.benchmarks.contenders.CondaPyTorch;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.benchmarks.nets.Gpt;
import dev.synapt.benchmarks.nets.LongCausal;
import dev.synapt.benchmarks.nets.LongGpt;
import dev.synapt.benchmarks.nets.LongUnmasked;
import dev.synapt.benchmarks.nets.Recurrent;
import dev.synapt.benchmarks.nets.ShortCausal;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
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
        training("gpt-train", "GPT, training", GPT, 1.2, "1.6×"),
        training("lstm-train", "LSTM, training", LSTM, 1.3, "2×"),
        training(
            "gpt-train-tenfold",
            "GPT at a context of 640, training",
            Trial.of(Net.of(LongGpt.class), Task.adamW(2)),
            1,
            ""),
        // With the projections, which the mask does not halve, the arithmetic allows 1.55×.
        new Race(causal, unmasked, "Without the mask", Unit.MICROSECONDS)
            .row("attention-causal", "Causal attention over 640 positions", 1.3, "1.55×"),
        new Row(
            "attention-memory",
            "Its memory for one prediction",
            "at most 10×",
            "",
            lab -> memory()),
        Rows.allocation("gpt-train", "GPT training step", GPT),
        Rows.allocation("lstm-train", "LSTM training step", LSTM));
  }

  private static Row training(String name, String work, Trial trial, double least, String goal) {
    Row row = Race.against(CONDA_PYTORCH, trial, Unit.SAMPLES).row(name, work, least, goal);
    return new Row(
        name,
        work,
        row.target(),
        goal,
        lab -> {
          install(lab);
          return row.measure().in(lab);
        });
  }

  private static void install(Lab lab) throws IOException {
    Path prefix = CondaPyTorch.prefix();
    if (Files.isRegularFile(CondaPyTorch.python())) {
      return;
    }
    try {
      lab.processes()
          .run(
              new ProcessBuilder(
                  "micromamba",
                  "create",
                  "--yes",
                  "--prefix",
                  prefix.toString(),
                  "--override-channels",
                  "-c",
                  "conda-forge",
                  "python=3.12",
                  "pytorch-cpu",
                  "numpy"));
    } catch (IOException e) {
      throw new Unavailable(
          "install micromamba, or set SYNAPT_PYTORCH to a conda prefix with conda-forge's pytorch-cpu");
    }
  }

  private static Figures memory() {
    double brief = workspace(Net.of(ShortCausal.class));
    double tenfold = workspace(Net.of(LongCausal.class));
    return new Figures(
        Unit.number(tenfold / 1e6) + " MB",
        "64 positions, " + Unit.number(brief / 1e6) + " MB",
        Unit.number(tenfold / brief) + "×",
        tenfold <= 10 * brief,
        "");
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
