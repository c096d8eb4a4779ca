package dev.synapt.benchmarks;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A JVM whose start is timed. It gets only its own jars, since opening all would slow it. */
enum NewJvm {
  SYNAPT("synapt-(core|annotations|minilm|demos)|jackson-core|jspecify|fastcsv"),
  ONNX_RUNTIME("onnxruntime"),
  LANGCHAIN4J(
      "langchain4j|onnxruntime|api|tokenizers|gson|jna|slf4j-api|jspecify"
          + "|jackson-(core|databind|annotations)|commons-(compress|io|codec)");

  private final Pattern jars;

  NewJvm(String artifacts) {
    jars = Pattern.compile("^(" + artifacts + ")-");
  }

  ProcessBuilder command(Lab lab, Class<?> main, List<String> arguments) {
    String classPath =
        Stream.of(lab.classPath(Library.SYNAPT).split(File.pathSeparator))
            .filter(
                entry -> !entry.endsWith(".jar") || jars.matcher(new File(entry).getName()).find())
            .collect(Collectors.joining(File.pathSeparator));
    List<String> all = new ArrayList<>(this == SYNAPT ? lab.options() : List.of());
    all.addAll(List.of("-cp", classPath, main.getName()));
    all.addAll(arguments);
    ProcessBuilder command = Processes.jdk("java", all);
    if (this != SYNAPT) {
      command.command().remove(Processes.VECTOR_API);
    }
    if (this == LANGCHAIN4J) {
      // Its tokenizer would otherwise call home.
      command.environment().putAll(Map.of("DJL_OFFLINE", "true", "OPT_OUT_TRACKING", "true"));
    }
    return command;
  }
}
