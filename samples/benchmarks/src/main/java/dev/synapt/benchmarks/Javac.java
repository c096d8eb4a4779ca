package dev.synapt.benchmarks;

import dev.synapt.Model;
import dev.synapt.annotation.Network;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;

/** Compiles nets during the run, as a user's build would: a new javac with the processor. */
final class Javac {
  private static final String PROCESSOR = "dev.synapt.processor.SynaptProcessor";

  private Javac() {}

  /** Returns the seconds that it took. */
  static double compile(Lab lab, Path source, Path into, String... options) throws IOException {
    String classPath =
        Stream.of(Model.class, Network.class, NullMarked.class)
            .map(Javac::location)
            .collect(Collectors.joining(File.pathSeparator));
    List<String> arguments = new ArrayList<>(List.of(options));
    arguments.addAll(List.of("-encoding", "UTF-8", "-cp", classPath, "-d", into.toString()));
    arguments.addAll(List.of("-processorpath", System.getProperty("java.class.path")));
    arguments.addAll(List.of("-processor", PROCESSOR, source.toString()));
    return lab.processes().run(Processes.jdk("javac", arguments));
  }

  /** Compiles an ONNX file, once. The attributes are what {@code @FromOnnx} needs beside it. */
  static Net importOnnx(Lab lab, Path file, String name, String attributes) throws IOException {
    String type = name.replace('-', '_');
    return lab.once(
        file,
        Net.class,
        same -> {
          Path source = lab.scratch().resolve(type + ".java");
          Files.writeString(
              source,
              """
              import dev.synapt.annotation.*;

              @FromOnnx(value = "%s"%s)
              public interface %s extends dev.synapt.Model {}
              """
                  .formatted(
                      file.getFileName(), attributes.isEmpty() ? "" : ", " + attributes, type));
          compile(lab, source, lab.classes(), "-Asynapt.modelDir=" + file.getParent());
          return new Net(type, file.toString());
        });
  }

  private static String location(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
    } catch (URISyntaxException e) {
      throw new IllegalStateException("Cannot find the jar of " + type.getName(), e);
    }
  }
}
