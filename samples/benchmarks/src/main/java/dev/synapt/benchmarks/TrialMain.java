package dev.synapt.benchmarks;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openjdk.jmh.runner.RunnerException;

/** A trial's JVM. It replaces the {@link Job} in the file that it is given with its reply. */
final class TrialMain {
  private TrialMain() {}

  public static void main(String[] args) throws IOException {
    Path file = Path.of(args[0]);
    write(file, reply((Job) read(file)));
  }

  /** A {@link Timing}, an {@link Unavailable}, or the text of a failure. */
  private static Object reply(Job job) {
    try {
      return job.time();
    } catch (Unavailable e) {
      return e;
    } catch (RunnerException e) {
      // JMH lists what the benchmark threw as suppressed by the cause.
      Throwable cause = e.getCause() == null ? e : e.getCause();
      Throwable thrown = cause.getSuppressed().length == 0 ? cause : cause.getSuppressed()[0];
      thrown.printStackTrace();
      return thrown.toString();
    }
  }

  static void write(Path file, Object value) throws IOException {
    try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(file))) {
      out.writeObject(value);
    }
  }

  static Object read(Path file) throws IOException {
    try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(file))) {
      return in.readObject();
    } catch (ClassNotFoundException e) {
      throw new IOException(file + " was written by another program.", e);
    }
  }
}
