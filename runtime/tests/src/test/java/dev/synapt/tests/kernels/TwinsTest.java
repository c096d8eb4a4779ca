package dev.synapt.tests.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Backend;
import dev.synapt.Gradient;
import dev.synapt.Model;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.engine.Warmup;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.RandomNet;
import dev.synapt.tests.support.ReferenceCase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scalar twins give the bits of the vector loops that they stand in for, and then give way. */
class TwinsTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aRandomNetHasTheSameBitsInBoth(long seed) throws IOException {
    Compiled net = Compiled.shared(RandomNet.NAME, new RandomNet(seed, true).source());
    assertThat(results(net, "always")).containsExactlyElementsOf(results(net, "never"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Branches", "Residual", "Gpt", "Sentiment"})
  void aReferenceNetHasTheSameBitsInBoth(String name) throws IOException {
    Compiled net = new ReferenceCase(name, false).compiled();
    assertThat(results(net, "always")).containsExactlyElementsOf(results(net, "never"));
  }

  @Test
  void theDaemonEndsAndNoPredictionChanges() {
    Compiled net = new ReferenceCase("LeNet", false).compiled();
    assertThat(
            Jvm.with(Jvm.VECTOR_API, "-Dsynapt.twins=")
                .succeed(Serving.class, net.name(), net.folder().toString()))
        .contains("warm");
  }

  static final class Serving {
    public static void main(String[] arguments) throws IOException {
      Model model = loadAgain(arguments[0], Path.of(arguments[1]));
      float[] inputs = values(3 * ModelState.of(model).spec().inputSize());
      float[] first = model.predict(inputs);
      while (!Warmup.isRunning()) {
        assertThat(model.predict(inputs)).isEqualTo(first);
      }
      while (Thread.getAllStackTraces().keySet().stream()
          .anyMatch(thread -> thread.getName().equals("synapt-warmup") && thread.isDaemon())) {
        assertThat(model.predict(inputs)).isEqualTo(first);
      }
      assertThat(model.predict(inputs)).isEqualTo(first);
      System.out.println("warm");
    }
  }

  /** A class reads the property once, so each setting gets the classes anew. */
  private static List<String> results(Compiled compiled, String twins) throws IOException {
    String before = System.getProperty(Warmup.PROPERTY, "");
    System.setProperty(Warmup.PROPERTY, twins);
    try (Model model = loadAgain(compiled.name(), compiled.folder())) {
      NetSpec net = ModelState.of(model).spec();
      float[] inputs = values(13 * net.inputSize());
      for (int i = 0; i < inputs.length; i++) {
        inputs[i] = (int) (4 * inputs[i]); // they may be ids
      }
      List<String> results = new ArrayList<>(List.of(Arrays.toString(model.predict(inputs))));
      if (net.loss() == Loss.LOG || net.loss() == Loss.QUADRATIC) {
        Gradient gradient = model.gradient(inputs, values(13 * net.outputSize()));
        net.tensors().stream()
            .filter(TensorSpec::trainable)
            .forEach(tensor -> results.add(Arrays.toString(gradient.of(tensor.name()))));
      }
      return results;
    } finally {
      System.setProperty(Warmup.PROPERTY, before);
    }
  }

  private static Model loadAgain(String name, Path folder) throws IOException {
    Model model = Compiled.in(name, folder).create(1);
    model.use(Backend.VECTOR);
    return model;
  }

  private static float[] values(int count) {
    Random random = new Random(count);
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = random.nextFloat();
    }
    return values;
  }
}
