package dev.synapt.tests.onnx;

import java.nio.file.Path;
import java.util.List;

/**
 * A file to import.
 *
 * @param attributes what follows its name in the annotation, after a comma; or nothing
 */
record Source(Path file, String attributes) {
  /** The option under which the compiler finds the files that {@link #declare} names. */
  static final String MODEL_DIR = "-Asynapt.modelDir=" + Path.of("").toAbsolutePath().getRoot();

  /** One that needs no attributes. */
  Source(Path file) {
    this(file, "");
  }

  /** A class {@code All} with an interface {@code Net0}, {@code Net1}, … for each file. */
  static String declare(List<Source> sources) {
    StringBuilder text = new StringBuilder("import dev.synapt.annotation.*; public class All {\n");
    for (int i = 0; i < sources.size(); i++) {
      Path file = sources.get(i).file.toAbsolutePath();
      String name = file.getRoot().relativize(file).toString().replace('\\', '/');
      text.append("@FromOnnx(value = \"" + name + "\"" + sources.get(i).attributes + ")");
      text.append(" public interface Net" + i + " extends dev.synapt.Model {}\n");
    }
    return text + "}";
  }
}
