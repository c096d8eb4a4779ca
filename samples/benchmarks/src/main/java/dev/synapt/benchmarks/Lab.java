package dev.synapt.benchmarks;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.onnx.Onnx;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Takes the measurements of one table, each once, however many rows ask for it. */
final class Lab {
  private final Path home;
  private final Path scratch;
  private final Path classes;
  private final List<String> options;
  private final PrintWriter progress;
  private final Processes processes;
  private final Width width;
  private final Map<List<Object>, Object> known = new HashMap<>();
  private double peak;

  private record Reference(NetSpec spec, float[] outputs) {}

  /**
   * @param home the benchmark module's folder
   * @param scratch an empty folder for this run's files
   * @param options further options for each JVM that runs Synapt
   */
  Lab(Path home, Path scratch, List<String> options, Width width, PrintWriter progress)
      throws IOException {
    this.width = width;
    this.home = home;
    this.scratch = scratch;
    this.classes = Files.createDirectories(scratch.resolve("classes"));
    this.options = Stream.concat(width.jvmOptions().stream(), options.stream()).toList();
    this.progress = progress;
    this.processes = new Processes(scratch.resolve("output.log"), progress);
  }

  /** Takes a measurement, unless one of that type was taken under that key. */
  <T> T once(Object key, Class<T> type, Measure<T> measure) throws IOException {
    List<Object> both = List.of(key, type);
    Object value = known.get(both);
    if (value == null) {
      value = measure.in(this);
      known.put(both, value);
    }
    return type.cast(value);
  }

  /** A trial's warm speed. */
  Timing time(Trial trial) throws IOException {
    return once(
        trial,
        Timing.class,
        lab -> {
          String onnx =
              trial.library() == Library.ONNX_RUNTIME ? onnxFile(trial.net()).toString() : "";
          return run(new Request(trial, reference(trial.net()).outputs(), onnx));
        });
  }

  Timing time(Job job) throws IOException {
    return once(job, Timing.class, lab -> run(job));
  }

  /** Does a job in a new JVM, whether or not it was done before. */
  Timing run(Job job) throws IOException {
    progress.println("  " + job.description());
    Path file = scratch.resolve("trial");
    TrialMain.write(file, job);
    double seconds = processes.run(command(job, file));
    Object reply = TrialMain.read(file);
    if (reply instanceof Unavailable unavailable) {
      throw unavailable;
    }
    if (!(reply instanceof Timing timing)) {
      throw processes.failure(reply.toString());
    }
    progress.printf(
        Locale.ROOT, "    %s a second; took %.0f s%n", Unit.number(timing.speed()), seconds);
    return timing;
  }

  /** What a program that measures itself prints, in a JVM of its own. */
  Readings read(Class<?> main) throws IOException {
    return once(
        main,
        Readings.class,
        lab -> {
          List<String> arguments = new ArrayList<>(options);
          arguments.addAll(List.of("-cp", classPath(Library.SYNAPT), main.getName()));
          processes.run(Processes.jdk("java", arguments));
          return new Readings(processes.output());
        });
  }

  private ProcessBuilder command(Job job, Path file) {
    Library library = job.library();
    List<String> arguments = new ArrayList<>(List.of("-XX:MaxRAMPercentage=50"));
    arguments.addAll(library == Library.SYNAPT ? options : width.jvmOptions());
    arguments.addAll(library.jvmOptions());
    arguments.addAll(job.options());
    arguments.addAll(
        List.of("-cp", classPath(library), TrialMain.class.getName(), file.toString()));
    ProcessBuilder command = Processes.jdk("java", arguments);
    library.tune(command.environment(), job.threads());
    command.environment().putAll(width.environment());
    return command;
  }

  /** The file that a net came from, or else its export. */
  Path onnxFile(Net net) throws IOException {
    if (net.onnxFile() != null) {
      return Path.of(net.onnxFile());
    }
    Path file = scratch.resolve("exported.onnx");
    try (Model model = net.open(Lab.class.getClassLoader())) {
      Onnx.export(model, file);
    }
    return file;
  }

  /** Deeplearning4j's own JavaCPP and OpenBLAS go ahead of PyTorch's newer ones. */
  String classPath(Library library) {
    List<String> entries = new ArrayList<>(List.of(classes.toString()));
    if (library == Library.DEEPLEARNING4J) {
      entries.add(home.resolve("target").resolve("deeplearning4j") + File.separator + "*");
    }
    entries.add(System.getProperty("java.class.path"));
    return String.join(File.pathSeparator, entries);
  }

  private Reference reference(Net net) throws IOException {
    return once(
        net,
        Reference.class,
        lab -> {
          URL[] compiled = {classes.toUri().toURL()};
          try (URLClassLoader loader = new URLClassLoader(compiled, Lab.class.getClassLoader());
              Model model = net.open(loader)) {
            model.use(Backend.PORTABLE);
            NetSpec spec = ModelState.of(model).spec();
            return new Reference(spec, model.predict(Agreement.probe(spec)));
          }
        });
  }

  NetSpec spec(Net net) throws IOException {
    return reference(net).spec();
  }

  /** A trial's arithmetic by the direct method, as a fraction of its threads' peak. */
  double shareOfPeak(Trial trial) throws IOException {
    long operations = Operations.count(spec(trial.net()), trial.task().trains());
    return time(trial).speed() * operations / (peak() * trial.task().threads());
  }

  /** One core's floating-point operations a second. */
  double peak() {
    if (peak == 0) {
      peak = Peak.measure(width);
    }
    return peak;
  }

  Width width() {
    return width;
  }

  /** The width's and the user's options for the JVMs that run Synapt. */
  List<String> options() {
    return options;
  }

  Path home() {
    return home;
  }

  Path scratch() {
    return scratch;
  }

  /** Where nets compiled during the run go. It is on every trial's class path. */
  Path classes() {
    return classes;
  }

  Processes processes() {
    return processes;
  }
}
