package dev.synapt.tests.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.tests.support.Compiled;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One large prediction on several threads. */
class TeamTest {
  private static final Compiled NET =
      Compiled.of(
          "Wide",
          """
          import dev.synapt.*;
          import dev.synapt.annotation.*;

          @Network(input = {3, 45, 45}, loss = Loss.NONE)
          public interface Wide extends Model {
            @Conv(filters = 40, kernel = 3, padding = 1, activation = Activation.TANH) Layer first();
            @Conv(filters = 64, kernel = 3, padding = 1, activation = Activation.RELU) Layer second();
            @MaxPool(size = 3, stride = 2) Layer pool();
            @Conv(filters = 250, kernel = 1) Layer third();
            @Dense(units = 5, activation = Activation.SOFTMAX) Layer classes();
          }
          """);

  @ParameterizedTest
  @EnumSource(names = {"VECTOR", "PORTABLE"})
  void theBitsAreThoseOfOneThreadWhoeverElseCalls(Backend backend) {
    Random random = new Random(1);
    float[] inputs = new float[2 * 3 * 45 * 45];
    IntStream.range(0, inputs.length).forEach(i -> inputs[i] = (float) random.nextGaussian());
    Set<Thread> before = workers();
    Model model = NET.create(1);
    model.use(backend);
    float[] alone = model.predict(inputs);
    assertThat(workers()).isSubsetOf(before);

    model.useThreads(2);
    IntStream.range(0, 8)
        .parallel()
        .forEach(call -> assertThat(model.predict(inputs)).isEqualTo(alone));
    assertThat(before.containsAll(workers())).as("no thread was started").isFalse();

    model.close();
    assertThat(workers()).isSubsetOf(before);
    assertThat(model.predict(inputs)).isEqualTo(alone);
    model.close();
  }

  @Test
  void noThreadsAreRefused() {
    assertThatThrownBy(() -> NET.create(1).useThreads(0))
        .hasMessage("A prediction needs at least 1 thread, not 0.");
  }

  private static Set<Thread> workers() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("synapt-worker"))
        .collect(Collectors.toSet());
  }
}
