package dev.synapt.tests.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Jvm;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The generated files are the same bytes in every run, locale and JDK. */
class SameSourcesTest {
  private static final String SOURCE =
      """
      import dev.synapt.*;
      import dev.synapt.annotation.*;

      @Network(input = {32, 8, 8}, loss = Loss.LOG)
      public interface Initial extends Model {
        @Conv(filters = 32, kernel = 3, padding = 1, activation = Activation.SILU) Layer initialI();
        @BatchNorm(activation = Activation.GELU) Layer größe();
        @Dropout(drop = 0.002) Layer idle();
        @Add({"idle", "input"}) Layer sum();
        @AvgPool(size = 3, stride = 2, padding = 1) Layer pool();
        @Dense(units = 1234, activation = Activation.SOFTMAX) Layer classes();

        @Network(input = 2, loss = Loss.LOG)
        interface Tiny extends Model {
          @Dense(units = 2, activation = Activation.SIGMOID) Layer ıI();
        }
      }
      """;

  @TempDir static Path scratch;
  private static Map<String, String> expected;

  @BeforeAll
  static void generateInEnglish() throws IOException {
    Files.writeString(scratch.resolve("Initial.java"), SOURCE);
    expected = generate(Jvm.with(), "en", "US");
    assertThat(expected)
        .containsKeys("InitialImplVector.java", "Initial_TinyImpl.java")
        .allSatisfy(
            (name, text) -> assertThat(name.endsWith(".constants") ? name : text).isASCII());
  }

  @ParameterizedTest
  @CsvSource({"tr, TR", "ar, EG", "de, DE"})
  void inOtherLocales(String language, String country) throws IOException {
    assertThat(generate(Jvm.with(), language, country)).isEqualTo(expected);
  }

  @Tag("slow")
  @Test
  void onAnotherJdk() throws IOException {
    assertThat(generate(Jvm.other(), "en", "US")).isEqualTo(expected);
  }

  private static Map<String, String> generate(Jvm jdk, String language, String country)
      throws IOException {
    Path out = Files.createTempDirectory(scratch, language);
    Command.run(
            scratch,
            jdk.tool("javac"),
            "-J-XX:TieredStopAtLevel=1",
            "-J-Duser.language=" + language,
            "-J-Duser.country=" + country,
            Jvm.VECTOR_API,
            "-proc:only",
            "-encoding",
            "UTF-8",
            "-cp",
            System.getProperty("java.class.path"),
            "-d",
            out.toString(),
            "Initial.java")
        .succeeded();
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> found = Files.list(out)) {
      for (Path file : found.toList()) {
        files.put(
            file.getFileName().toString(), Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    return files;
  }
}
