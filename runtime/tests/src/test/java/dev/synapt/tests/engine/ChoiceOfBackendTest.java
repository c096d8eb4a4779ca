package dev.synapt.tests.engine;

import static dev.synapt.tests.support.Jvm.VECTOR_API;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.synapt.tests.support.Jvm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChoiceOfBackendTest {
  static final class Report {
    public static void main(String[] arguments) {
      SmallImpl.create(1);
      Small net = SmallImpl.create(1);
      System.out.println(net.backend() + " gave " + net.predict(Small.inputs(1)).length);
    }
  }

  @Test
  void withoutTheFlagThereIsOneNoteAndPortableCode() {
    assertThat(Jvm.with().succeed(Report.class))
        .contains("PORTABLE gave 4")
        .containsOnlyOnce("--add-modules jdk.incubator.vector");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-XX:TieredStopAtLevel=1", "-XX:-UseFMA", "-Dsynapt.backend=portable"})
  void whereVectorsAreSlowOrUnwantedTheCodeIsPortable(String flag) {
    assertThat(Jvm.with(VECTOR_API, flag).succeed(Report.class)).contains("PORTABLE gave 4");
  }

  /** This JDK has no Graal to call, so every method is kept from the compilers. */
  @Test
  void graalsCompilerGetsPortableCodeBeforeJdk25() {
    Jvm graal =
        Jvm.with(
            VECTOR_API,
            "-XX:+UnlockExperimentalVMOptions",
            "-XX:+UseJVMCICompiler",
            "-XX:CompileCommand=exclude,*.*");
    assumeTrue(Runtime.version().feature() < 25, "this JDK's Graal would compile vectors");
    assertThat(graal.succeed(Report.class)).contains("PORTABLE gave 4");
  }

  @Test
  void askingForWhatIsUnavailableFailsWithTheCause() {
    assertThat(Jvm.with("-Dsynapt.backend=vector").run(Report.class).output())
        .contains("Start java with --add-modules")
        .doesNotContain("gave");
    assertThat(Jvm.with("-Dsynapt.backend=cuda").run(Report.class).output())
        .contains("Use portable, vector or opencl")
        .doesNotContain("gave");
  }
}
