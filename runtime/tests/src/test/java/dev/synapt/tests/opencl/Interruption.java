package dev.synapt.tests.opencl;

import static dev.synapt.tests.opencl.OpenCl.random;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Backend;
import dev.synapt.Dataset;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.train.Checkpoint;
import dev.synapt.tests.support.Command;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Presses Ctrl-C on a run that trains on a device. */
final class Interruption {
  private static final int SIGINT_STATUS = 128 + 2;

  private Interruption() {}

  /** The checkpoint must hold the last step that the run reported. */
  static void check(Path folder, Map<String, String> environment)
      throws IOException, InterruptedException {
    Path checkpoint = folder.resolve("checkpoint");
    // A job in the background inherits a SIGINT that is ignored.
    List<String> words = new ArrayList<>(List.of("env", "--default-signal=INT"));
    words.addAll(OpenCl.command(Interruption.class, checkpoint.toString()));
    ProcessBuilder builder =
        new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().putAll(environment);
    Process process = builder.start();
    try (BufferedReader steps = process.inputReader()) {
      assertThat(steps.lines().anyMatch("20"::equals)).isTrue();
      Command.run(folder, "sh", "-c", "kill -INT " + process.pid()).succeeded();
      long last = steps.lines().mapToLong(Long::parseLong).max().orElse(20);
      assertThat(process.waitFor()).isEqualTo(SIGINT_STATUS);
      assertThat(Checkpoint.read(checkpoint, ModelState.of(LineImpl.create(1))).step())
          .isEqualTo(last);
    } finally {
      process.destroyForcibly();
    }
  }

  public static void main(String[] arguments) {
    Line line = LineImpl.create(1);
    line.use(Backend.OPENCL);
    Trainer.of(line)
        .optimizer(Sgd.rate(0.01).momentum(0.5))
        .steps(1_000_000)
        .checkpoint(Path.of(arguments[0]))
        .onStep((step, loss) -> System.out.println(step))
        .quiet()
        .fit(Dataset.of(random(1, 128), random(2, 64), 64));
  }
}
