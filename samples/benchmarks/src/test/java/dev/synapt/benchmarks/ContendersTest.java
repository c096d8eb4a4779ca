package dev.synapt.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.benchmarks.contenders.Contender;
import dev.synapt.benchmarks.contenders.Python;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.benchmarks.nets.Gpt;
import dev.synapt.benchmarks.nets.LeNet;
import dev.synapt.benchmarks.nets.Mlp;
import dev.synapt.benchmarks.nets.Recurrent;
import dev.synapt.benchmarks.nets.Signal;
import dev.synapt.internal.ModelState;
import dev.synapt.samples.cifar.CifarNet;
import dev.synapt.samples.resnet.ResNet;
import dev.synapt.samples.toy.Toy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A ratio means something only if both sides do the same work. */
class ContendersTest {
  /** Each task has one batch, so that no contender's order of samples matters. */
  static Stream<Arguments> races() {
    Task momentum = new Task(4, 1, 4, 0.002, 0.9);
    Task onePoint = new Task(1, 1, 1, 0.5, 0);
    Task adam = new Task(4, 1, 4, 1e-3, 0, true);
    List<Arguments> races = new ArrayList<>();
    for (Library peer : Race.TRAINERS) {
      Stream.of(CifarNet.class, Mlp.class, LeNet.class, Signal.class, ResNet.class)
          .forEach(net -> races.add(Arguments.of(peer, net, momentum)));
      races.add(Arguments.of(peer, Toy.class, onePoint));
      if (peer != Library.PYTORCH) {
        races.add(Arguments.of(peer, Gpt.class, adam));
        races.add(Arguments.of(peer, Recurrent.class, adam));
      }
    }
    races.add(Arguments.of(Library.HAND_WRITTEN, Toy.class, onePoint));
    races.add(Arguments.of(Library.DEEPLEARNING4J, CifarNet.class, new Task(4, 1, 4, 0.002, 0)));
    return races.stream();
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("races")
  void threeStepsChangeAPeersOutputsAsTheyChangeOurs(
      Library peer, Class<? extends Model> net, Task task) throws IOException {
    assumeTrue(peer.installed(), Python.VARIABLE + " names no Python with " + peer.title());
    float[] ours = change(Library.SYNAPT, net, task);
    float[] theirs = change(peer, net, task);
    double size = 0;
    double error = 0;
    for (int i = 0; i < ours.length; i++) {
      size = Math.hypot(size, ours[i]);
      error = Math.hypot(error, ours[i] - theirs[i]);
    }
    assertThat(size).isGreaterThan(1e-3);
    // Rounding can flip a ReLU, which moves a few gradients by more than rounding.
    assertThat(error).isLessThan(0.03 * size);
  }

  private static float[] change(Library library, Class<? extends Model> net, Task task) {
    Model model = Net.of(net).open(net.getClassLoader());
    model.use(Backend.PORTABLE);
    float[] probe = Agreement.probe(ModelState.of(model).spec());
    float[] before = model.predict(probe);
    try (Contender contender = library.enter(model, task, Path.of("unused.onnx"))) {
      Agreement.require(library.title(), contender.outputs(probe), before);
      contender.run(1);
      contender.run(2);
      float[] change = contender.outputs(probe);
      for (int i = 0; i < change.length; i++) {
        change[i] -= before[i];
      }
      return change;
    }
  }

  @Test
  void otherOutputsAreRefused() {
    float[] expected = {0.25f, 0.75f};
    assertThatThrownBy(() -> Agreement.require("Peer", new float[] {0.25f, 0.752f}, expected))
        .hasMessage("Peer computes another net: output 1 is 0.752, not 0.75");
    assertThatThrownBy(() -> Agreement.require("Peer", new float[] {Float.NaN, 0.75f}, expected))
        .hasMessageContaining("output 0 is NaN");
    assertThatThrownBy(() -> Agreement.require("Peer", new float[] {0.25f}, expected))
        .hasMessageContaining("1 outputs, not 2");
  }
}
