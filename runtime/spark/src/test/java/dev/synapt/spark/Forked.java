package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a test's {@code main} in a JVM of its own. */
final class Forked {
  private Forked() {}

  /** All that the program printed. It must succeed. */
  static String run(Class<?> main, Path folder, String... options)
      throws IOException, InterruptedException {
    Path log = folder.resolve("log");
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.add("@src/test/jvm.options");
    words.addAll(List.of(options));
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Process jvm =
        new ProcessBuilder(words).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      assertThat(jvm.waitFor(10, TimeUnit.MINUTES)).as("it ends").isTrue();
    } finally {
      jvm.destroyForcibly();
    }
    String output = Files.readString(log);
    assertThat(jvm.exitValue()).as(output).isZero();
    return output;
  }
}
