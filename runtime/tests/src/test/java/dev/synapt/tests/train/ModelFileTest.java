package dev.synapt.tests.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.History;
import dev.synapt.Model;
import dev.synapt.Trainer;
import dev.synapt.Weights;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.internal.ModelFile;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.file.Safetensors;
import dev.synapt.internal.file.Tensor;
import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.Needs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelFileTest {
  private static final Dataset DATA =
      Preprocessing.scale(0.5f)
          .applyTo(Nets.blobs(12, 4, 3, 1).withClassNames(List.of("=1+1", "<b>&\"x", "größe 🙂")));

  @TempDir Path folder;

  private static Model labelled() {
    Model net = Nets_TinyImpl.create(1);
    Predictor.attach(net, DATA);
    return net;
  }

  private static Trainer fixtureTrainer(Model net) {
    return Trainer.of(net)
        .optimizer(Adam.rate(0.05))
        .batchSize(5)
        .validation(DATA)
        .earlyStopping(9)
        .epochs(4)
        .quiet();
  }

  private byte[] bytes(Model net) throws IOException {
    net.save(folder.resolve("scratch"));
    return Files.readAllBytes(folder.resolve("scratch"));
  }

  @Test
  void oneFileCarriesWeightsNamesAndPreprocessingAndIsTheSameEachTime() throws IOException {
    Model net = labelled();
    byte[] bytes = bytes(net);
    Model loaded = Nets_TinyImpl.load(new ByteArrayInputStream(bytes));
    assertThat(Predictor.of(loaded).classNames()).isEqualTo(DATA.classNames());
    assertThat(Predictor.of(loaded).predict(new float[] {2, 4, 6, 8}))
        .isEqualTo(net.predict(new float[] {1, 2, 3, 4}));
    assertThat(bytes(loaded)).isEqualTo(bytes);
  }

  @Test
  void everyTruncationAndEveryFlippedBitIsRefusedByName() throws IOException {
    Model net = labelled();
    // JSON escapes an emoji in hexadecimal, where a letter's case could flip and mean the same.
    Predictor.attach(net, DATA.withClassNames(List.of("a", "b", "größe")));
    byte[] bytes = bytes(net);
    for (int i = 0; i < bytes.length; i++) {
      assertRefused(Arrays.copyOf(bytes, i));
      for (int bit = 0; bit < 8; bit++) {
        byte[] altered = bytes.clone();
        altered[i] ^= (byte) (1 << bit);
        assertRefused(altered);
      }
    }
    assertRefused(Arrays.copyOf(bytes, bytes.length + 1));
  }

  private static void assertRefused(byte[] bytes) {
    assertThatThrownBy(() -> ModelFile.read(new ByteArrayInputStream(bytes), "pets"))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageStartingWith("Cannot load pets: ");
  }

  @Test
  void anotherNetsFileIsRefusedWithBothShapesAndChangesNothing() {
    Path file = folder.resolve("tiny.safetensors");
    labelled().save(file);
    assertThatThrownBy(() -> Nets_NormedImpl.load(file))
        .hasMessageContainingAll(file.toString(), "hidden.weight", "[5, 4]", "[4, 2, 3, 3]");

    Model net = Nets_TinyImpl.create(2);
    int[] before = Nets.bits(net);
    assertThatThrownBy(() -> Weights.read(file).rename("classes", "fc").loadInto(net))
        .hasMessageContainingAll("no classes.weight", "fc.weight [3, 5]");
    assertThat(Nets.bits(net)).isEqualTo(before);
  }

  @Test
  void someLayersLoadUnderOtherNames() {
    Model source = labelled();
    Weights renamed = Weights.of(source).rename("hidden", "features.0");
    for (Weights part : List.of(renamed.only("hidden"), renamed.except("classes"))) {
      Model net = part.rename("features.0", "hidden").loadInto(Nets_TinyImpl.create(2));
      assertThat(net.parameter("hidden.weight")).isEqualTo(source.parameter("hidden.weight"));
      assertThat(net.parameter("classes.weight"))
          .isEqualTo(Nets_TinyImpl.create(2).parameter("classes.weight"));
      assertThat(Predictor.of(net).classNames()).isEmpty();
    }
    assertThatThrownBy(() -> renamed.rename("features.", "x"))
        .hasMessageContaining("nothing named");
    assertThatThrownBy(() -> renamed.rename(name -> "x")).hasMessageContaining("both be named x");
    assertThatThrownBy(() -> renamed.only("head").loadInto(source))
        .hasMessageContaining("no layer \"head\"");
  }

  @Test
  void tensorsLeftOverAreRefused() {
    Map<String, Tensor> tensors = new TreeMap<>(ModelFile.of(ModelState.of(labelled())).weights());
    tensors.put("extra.bias", new Tensor(List.of(1), new float[1]));
    Path file = folder.resolve("state.safetensors");
    new Safetensors(tensors, Map.of()).write(file);
    assertThatThrownBy(() -> Nets_TinyImpl.load(file))
        .hasMessageContaining("also holds extra.bias");
  }

  @Test
  void aRealPyTorchStateIsRead() {
    Path file = Needs.named("SYNAPT_SHARED", "onnx/models/burn-mnist/pytorch-state.safetensors");
    Weights state = Weights.read(file);
    assertThat(state.names())
        .hasSize(18)
        .contains("norm1.running_var")
        .doesNotContain("norm1.num_batches_tracked");
    Model net =
        Compiled.of(
                "Burn",
                """
        import dev.synapt.*;
        import dev.synapt.annotation.*;
        @Network(input = {1, 28, 28}) public interface Burn extends Model {
          @Conv(filters = 8, kernel = 3, activation = Activation.RELU) Layer conv1();
          @Conv(filters = 16, kernel = 3, activation = Activation.RELU) Layer conv2();
          @Conv(filters = 24, kernel = 3, activation = Activation.RELU) Layer conv3();
          @BatchNorm Layer norm1();
          @Dense(units = 32, activation = Activation.RELU) Layer fc1();
          @Dense(units = 10) Layer fc2();
          @BatchNorm Layer norm2();
        }
        """)
            .load(file);
    Safetensors saved = Safetensors.read(file);
    state.names().forEach(name -> assertThat(net.parameter(name)).isEqualTo(saved.values(name)));
  }

  @Test
  void aVersion1ModelOpensFromTheClassPath() {
    Model net =
        Weights.readResource(getClass(), "model-v1.safetensors").loadInto(Nets_TinyImpl.create(2));
    assertThat(Predictor.of(net).classNames()).isEqualTo(DATA.classNames());
    assertThat(Predictor.of(net).predict(new float[] {2, 4, 6, 8}))
        .containsExactly(new float[] {0.2613099f, 0.0775534f, 0.6611367f}, within(1e-6f));
    assertThatThrownBy(() -> Weights.readResource(getClass(), "absent"))
        .hasMessageContainingAll("absent", "class path");
  }

  /** The checkpoint was made within the second epoch, and the model by the whole run. */
  @Test
  void aVersion1CheckpointResumes() throws IOException {
    Path file = folder.resolve("checkpoint");
    try (InputStream in = getClass().getResourceAsStream("checkpoint-v1.safetensors")) {
      Files.copy(in, file);
    }
    Model net = Nets_TinyImpl.create(2);
    History history = fixtureTrainer(net).checkpoint(file).resume(true).fit(DATA);

    Model expected =
        Weights.readResource(getClass(), "model-v1.safetensors").loadInto(Nets_TinyImpl.create(3));
    assertThat(history.epochs()).hasSize(4);
    assertThat(net.parameter("hidden.weight"))
        .containsExactly(expected.parameter("hidden.weight"), within(1e-5f));
  }
}
