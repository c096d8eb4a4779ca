package dev.synapt.tests.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Backend;
import dev.synapt.Gradient;
import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Activation;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Loss;
import dev.synapt.annotation.Network;
import dev.synapt.internal.Blueprint;
import dev.synapt.internal.GeneratedModel;
import dev.synapt.tests.support.Compiled;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ModelTest {
  @Network(input = 2)
  interface Served extends Model {
    @Dense(units = 200, activation = Activation.RELU)
    Layer wide();
  }

  @Network(input = 1, loss = Loss.LOG)
  interface Tiny extends Model {
    @Dense(units = 2, activation = Activation.SOFTMAX, bias = false)
    Layer out();
  }

  @Network(input = 1, loss = Loss.LOG)
  interface Labels extends Model {
    @Dense(units = 100, activation = Activation.SIGMOID, bias = false)
    Layer out();
  }

  private final Small net = SmallImpl.create(1);

  @Test
  void wrongLengthsAreRefusedWithTheLengthExpected() {
    assertThatThrownBy(() -> net.predict(new float[299]))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("300", "299");
    assertThatThrownBy(() -> net.predict(new float[600], new float[4]))
        .hasMessageContainingAll("outputs must have length 8", "is 4");
    assertThatThrownBy(() -> net.gradient(new float[300], new float[5]))
        .hasMessageContainingAll("targets must have length 4", "is 5");
    assertThatThrownBy(() -> net.setParameter("conv.bias", new float[3]))
        .hasMessageContainingAll("conv.bias", "16 values", "has 3");
    assertThatThrownBy(() -> net.parameter("conv.weights"))
        .hasMessageContainingAll("\"conv.weights\"", "conv.weight,");
  }

  @Test
  void layersGiveShapesParametersAndActivations() {
    assertThat(net.layers())
        .containsExactly(net.conv(), net.norm(), net.pool(), net.drop(), net.classes());
    assertThat(net.pool().shape()).containsExactly(16, 5, 5);
    assertThat(net.conv().parameterNames()).containsExactly("conv.weight", "conv.bias");
    assertThat(net.conv().parameterShape("weight")).containsExactly(16, 3, 3, 3);
    assertThat(net.conv().parameter("weight")).isEqualTo(net.parameter("conv.weight"));
    assertThat(net.pool().activations(Small.inputs(2))).hasSize(800);
  }

  @Test
  void predictionSeesNewWeightsAndParametersAreCopies() {
    float[] before = net.predict(Small.inputs(1));
    Arrays.fill(net.parameter("norm.weight"), 3);
    assertThat(net.predict(Small.inputs(1))).isEqualTo(before);
    net.setParameter("norm.weight", new float[16]);
    assertThat(net.predict(Small.inputs(1))).containsOnly(0.25f);
  }

  @Test
  void aChangeOfBackEndKeepsTheWeights() {
    float[] weights = net.parameter("classes.weight");
    net.use(Backend.PORTABLE);
    assertThat(net.backend()).isEqualTo(Backend.PORTABLE);
    assertThat(net.parameter("classes.weight")).isEqualTo(weights);
  }

  @Test
  void aSeedFixesTheInitialWeightsAtTheRightScale() {
    float[] weights = ModelTest_ServedImpl.create(5).parameter("wide.weight");
    assertThat(weights)
        .isEqualTo(ModelTest_ServedImpl.create(5).parameter("wide.weight"))
        .isNotEqualTo(ModelTest_ServedImpl.create(6).parameter("wide.weight"));
    double variance =
        IntStream.range(0, weights.length)
            .mapToDouble(i -> weights[i] * weights[i])
            .average()
            .orElseThrow();
    assertThat(variance).as("He: 2 / 2 inputs").isCloseTo(1, within(0.25));
  }

  @Test
  void aNetWithoutALossHasNoGradient() {
    assertThatThrownBy(() -> ModelTest_ServedImpl.create(0).gradient(new float[2], new float[200]))
        .hasMessageContaining("Loss.NONE");
  }

  @Test
  void theLogLossStaysFiniteWhenAProbabilityUnderflows() {
    Tiny tiny = ModelTest_TinyImpl.create(0);
    tiny.setParameter("out.weight", new float[] {500, -500});
    Gradient gradient = tiny.gradient(new float[] {1}, new float[] {0, 1});
    assertThat(gradient.loss()).isEqualTo(1000);
    assertThat(gradient.of("out.weight")).containsExactly(1, -1);

    Labels labels = ModelTest_LabelsImpl.create(0);
    float[] weights = new float[100];
    Arrays.fill(weights, 500);
    labels.setParameter("out.weight", weights);
    assertThat(labels.gradient(new float[] {1}, new float[100]).loss()).isEqualTo(50_000);

    net.setParameter("classes.bias", new float[] {0, 1000, 0, 0});
    assertThat(net.gradient(new float[Small.INPUTS], Small.targets(1)).loss()).isEqualTo(1000);
  }

  @Test
  void withoutTheVectorApiInJavacTheCodeIsPortable() {
    Model portable =
        Compiled.with(
                "Plain",
                """
        import dev.synapt.*;
        import dev.synapt.annotation.*;
        @Network(input = 50) public interface Plain extends Model { @Dense(units = 20) Layer out(); }
        """,
                List.of())
            .create(0);
    assertThat(portable.backend()).isEqualTo(Backend.PORTABLE);
    assertThatThrownBy(() -> portable.use(Backend.VECTOR))
        .hasMessageContaining("--add-modules jdk.incubator.vector to javac");
    assertThat(portable.predict(new float[50])).hasSize(20).containsOnly(0f);
  }

  @Test
  void aClassFromAnotherVersionOrAnOlderInterfaceIsNamed() {
    assertThatThrownBy(
            () -> new GeneratedModel(new Blueprint(99, Small.class, 0, builder -> {})) {})
        .hasMessageContainingAll("Small", "a newer version", "same version");
    assertThatThrownBy(() -> new GeneratedModel(new Blueprint(2, Small.class, 0, builder -> {})) {})
        .hasMessageContainingAll("Small", "stale");
  }
}
