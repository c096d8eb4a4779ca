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

/** Takes the measurements of one run, each once, however many rows ask for it. */
final class Lab {
  private final Path home;
  private final Path scratch;
  private final Path classes;
  private final List<String> options;
  private final PrintWriter progress;
  private final Processes processes;
  private final Map<Trial, Timing> timings = new HashMap<>();
  private final Map<Net, Reference> references = new HashMap<>();
  private final Map<Class<?>, Readings> readings = new HashMap<>();
  private double peak;

  private record Reference(NetSpec spec, float[] outputs) {}

  /**
   * @param home the benchmark module's folder
   * @param scratch an empty folder for this run's files
   * @param options further options for each JVM that runs Synapt
   */
  Lab(Path home, Path scratch, List<String> options, PrintWriter progress) throws IOException {
    this.home = home;
    this.scratch = scratch;
    this.classes = Files.createDirectories(scratch.resolve("classes"));
    this.options = options;
    this.progress = progress;
    this.processes = new Processes(scratch.resolve("output.log"), progress);
  }

  Timing time(Trial trial) throws IOException {
    Timing known = timings.get(trial);
    if (known != null) {
      return known;
    }
    Path file = scratch.resolve("trial");
    Path onnx = scratch.resolve("exported.onnx");
    if (trial.net().onnxFile() != null) {
      onnx = Path.of(trial.net().onnxFile());
    } else if (trial.library() == Library.ONNX_RUNTIME) {
      try (Model model = trial.net().open(Lab.class.getClassLoader())) {
        Onnx.export(model, onnx);
      }
    }
    TrialMain.write(file, new Request(trial, reference(trial.net()).outputs(), onnx.toString()));

    progress.println("  " + trial.description());
    double seconds = processes.run(command(trial, file));
    Object reply = TrialMain.read(file);
    if (reply instanceof Unavailable unavailable) {
      throw unavailable;
    }
    if (!(reply instanceof Timing timing)) {
      throw processes.failure(reply.toString());
    }
    progress.printf(Locale.ROOT, "    %,.0f samples/s; took %.0f s%n", timing.speed(), seconds);
    timings.put(trial, timing);
    return timing;
  }

  /** What a program that measures itself prints, in a JVM of its own. */
  Readings read(Class<?> main) throws IOException {
    Readings known = readings.get(main);
    if (known == null) {
      List<String> arguments = new ArrayList<>(options);
      arguments.addAll(List.of("-cp", classPath(Library.SYNAPT), main.getName()));
      processes.run(Processes.jdk("java", arguments));
      known = new Readings(processes.output());
      readings.put(main, known);
    }
    return known;
  }

  private ProcessBuilder command(Trial trial, Path file) {
    Library library = trial.library();
    List<String> arguments = new ArrayList<>(List.of("-XX:MaxRAMPercentage=50"));
    arguments.addAll(library == Library.SYNAPT ? options : library.jvmOptions());
    arguments.addAll(trial.options());
    arguments.addAll(List.of("-cp", classPath(library), TrialMain.class.getName()));
    arguments.add(file.toString());
    ProcessBuilder command = Processes.jdk("java", arguments);
    library.tune(command.environment(), trial.task().threads());
    return command;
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
    Reference known = references.get(net);
    if (known != null) {
      return known;
    }
    URL[] compiled = {classes.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(compiled, Lab.class.getClassLoader());
        Model model = net.open(loader)) {
      model.use(Backend.PORTABLE);
      NetSpec spec = ModelState.of(model).spec();
      Reference reference = new Reference(spec, model.predict(Agreement.probe(spec)));
      references.put(net, reference);
      return reference;
    }
  }

  /** A trial's arithmetic by the direct method, as a fraction of its threads' peak. */
  double shareOfPeak(Trial trial) throws IOException {
    long operations = Operations.count(reference(trial.net()).spec(), trial.task().trains());
    return time(trial).speed() * operations / (peak() * trial.task().threads());
  }

  /** One core's floating-point operations a second. */
  double peak() {
    if (peak == 0) {
      peak = Peak.measure();
    }
    return peak;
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
