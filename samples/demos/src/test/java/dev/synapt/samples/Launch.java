package dev.synapt.samples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Stream;

/** What a command line gave. */
public record Launch(int status, String printed, String logged) {
  /** Runs a sample in this JVM. */
  public static Launch of(Object... args) {
    PrintStream stdout = System.out;
    PrintStream stderr = System.err;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    ByteArrayOutputStream logged = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(new PrintStream(logged, true, UTF_8));
    try {
      int status = Main.run(Stream.of(args).map(String::valueOf).toArray(String[]::new));
      return new Launch(status, printed.toString(UTF_8), logged.toString(UTF_8));
    } finally {
      System.setOut(stdout);
      System.setErr(stderr);
    }
  }

  /** The lines printed by a run that must have succeeded. */
  public List<String> lines() {
    assertThat(status).as(logged).isZero();
    return printed.lines().toList();
  }

  /** The message of a run that must have been refused. */
  public String error() {
    assertThat(status).as(logged).isEqualTo(1);
    return logged;
  }
}
