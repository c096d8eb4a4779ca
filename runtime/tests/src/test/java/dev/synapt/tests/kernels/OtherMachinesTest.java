package dev.synapt.tests.kernels;

import static dev.synapt.tests.support.Jvm.VECTOR_API;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Gradient;
import dev.synapt.Model;
import dev.synapt.tests.support.Agreement;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.RandomNet;
import dev.synapt.tests.support.ReferenceCase;
import java.util.List;
import java.util.stream.Stream;
import jdk.incubator.vector.FloatVector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The vector kernels are right at 512, 256 and 128 bits, on each JDK, interpreted and compiled. */
@Tag("slow")
class OtherMachinesTest {
  /** Without AVX-512 the first two would be the same. */
  static Stream<String> widths() {
    return Stream.of("-XX:MaxVectorSize=64", "-XX:UseAVX=2", "-XX:MaxVectorSize=16")
        .skip(FloatVector.SPECIES_PREFERRED.vectorBitSize() > 256 ? 0 : 1);
  }

  @ParameterizedTest
  @MethodSource("widths")
  void atEachWidth(String flag) {
    assertThat(Jvm.with(VECTOR_API, "-XX:+IgnoreUnrecognizedVMOptions", flag).succeed(Checks.class))
        .contains("all agree");
  }

  @Test
  void withTheLargerTilesAt128Bits() {
    assertThat(
            Jvm.with(VECTOR_API, "-XX:MaxVectorSize=16", "-Dsynapt.registers=32")
                .succeed(Checks.class))
        .contains("all agree");
  }

  @Test
  void onAnotherJdk() {
    assertThat(Jvm.other(VECTOR_API).succeed(Checks.class)).contains("all agree");
  }

  static final class Checks {
    public static void main(String[] arguments) {
      List<Backends.Variant> vector = Backends.cpu().subList(0, 1);
      // Gpt and Sentiment stand for the sequence nets, since each JVM compiles its nets again.
      List<String> spared = List.of("Encoder", "Forecast", "Segmenter", "Tagger");
      ReferenceCase.all().stream()
          .filter(net -> !net.direct() && !spared.contains(net.name()))
          .forEach(net -> net.check(vector.get(0)));
      for (long seed = 0; seed < 6; seed++) {
        Agreement.check(new RandomNet(seed, true), seed, vector);
      }
      for (String name : List.of("Cifar", "Branches")) {
        compilingChangesNoBit(new ReferenceCase(name, false));
      }
      System.out.println("all agree");
    }

    private static void compilingChangesNoBit(ReferenceCase net) {
      Model model = net.load();
      float[] input = net.expected().values("input");
      float[] target = net.expected().values("target");
      Gradient first = model.gradient(input, target);
      for (int round = 0; round < 400; round++) {
        Gradient later = model.gradient(input, target);
        assertThat(later.loss()).isEqualTo(first.loss());
        assertThat(later.input()).isEqualTo(first.input());
      }
    }
  }
}
