package dev.synapt.benchmarks;

import java.nio.file.Files;
import java.nio.file.Path;

/** The folders, each named by an environment variable, of files that are not in the project. */
enum Elsewhere {
  SHARED,
  /** Where {@code torchvision_models.py} wrote its files. */
  MODELS;

  /** A file below this folder, without which a row is {@link Unavailable}. */
  Path file(String first, String... more) {
    String variable = "SYNAPT_" + name();
    String folder = System.getenv(variable);
    Path file = Path.of(first, more);
    if (folder == null || !Files.isRegularFile(Path.of(folder).resolve(file))) {
      throw new Unavailable("set " + variable + " to a folder that holds " + file);
    }
    return Path.of(folder).resolve(file).toAbsolutePath();
  }
}
