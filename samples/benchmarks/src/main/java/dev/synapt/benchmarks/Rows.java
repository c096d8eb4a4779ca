package dev.synapt.benchmarks;

import static dev.synapt.benchmarks.Library.DEEPLEARNING4J;
import static dev.synapt.benchmarks.Library.HAND_WRITTEN;
import static dev.synapt.benchmarks.Library.ONNX_RUNTIME;
import static dev.synapt.benchmarks.Library.PYTORCH;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.benchmarks.Row.Figures;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.benchmarks.nets.LeNet;
import dev.synapt.benchmarks.nets.Mlp;
import dev.synapt.benchmarks.nets.Signal;
import dev.synapt.benchmarks.nets.Vgg;
import dev.synapt.samples.cifar.CifarNet;
import dev.synapt.samples.resnet.ResNet;
import dev.synapt.samples.toy.Toy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** The table's rows, with their targets. */
final class Rows {
  private static final Net CIFAR = Net.of(CifarNet.class);
  private static final Net MLP = Net.of(Mlp.class);
  private static final int SAMPLES = 5_000;

  private static final Trial CIFAR_TRAINING = Trial.of(CIFAR, Task.train(SAMPLES));
  private static final Trial CIFAR_ONE = Trial.of(CIFAR, Task.predict(1));
  private static final Trial MLP_TRAINING = Trial.of(MLP, Task.train(SAMPLES));
  private static final Trial TOY = Trial.of(Net.of(Toy.class), Task.onePoint());

  /** The size of the smallest Java object. A mean below it is an epoch's record, spread out. */
  private static final int SMALLEST_OBJECT = 16;

  private Rows() {}

  static List<Row> all() {
    return Stream.of(
            headline(),
            untuned("lenet", "LeNet", Net.of(LeNet.class), Unit.IMAGES),
            untuned("vgg", "VGG-like net", Net.of(Vgg.class), Unit.IMAGES),
            untuned("signal", "1-D net", Net.of(Signal.class), Unit.SAMPLES),
            List.of(residual(), onnx("zoo"), onnx("tribuo"), onnx("burn")),
            otherMachines(),
            scaling(),
            LoadRows.all(),
            SequenceRows.all(),
            ColdRows.all(),
            starting())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Row> headline() {
    Trial hundred = Trial.of(CIFAR, Task.predict(100));
    return List.of(
        Race.against(PYTORCH, CIFAR_TRAINING, Unit.IMAGES)
            .row("cifar-train", "CIFAR net, training", 2, "3×"),
        Race.against(ONNX_RUNTIME, CIFAR_ONE, Unit.MICROSECONDS)
            .row("cifar-predict-one", "CIFAR net, one image", 1.3, "2×"),
        Race.against(ONNX_RUNTIME, hundred, Unit.IMAGES)
            .row("cifar-predict-batch", "CIFAR net, 100 images", 1.5, "2.5×"),
        Race.against(PYTORCH, MLP_TRAINING, Unit.SAMPLES)
            .row("mlp-train", "MLP 784-128-10, training", 2, "4×"),
        Race.against(ONNX_RUNTIME, Trial.of(MLP, Task.predict(1)), Unit.MICROSECONDS)
            .row("mlp-predict", "MLP, one sample", 2, "4×"),
        Race.against(PYTORCH, TOY, Unit.STEPS)
            .row("toy-train", "Toy net, one-point steps", 500, "13 million steps/s"),
        Race.against(DEEPLEARNING4J, CIFAR_TRAINING.on(Backend.PORTABLE), Unit.IMAGES)
            .row("portable-train", "CIFAR net, training, portable back end", 5, "10×"),
        Race.against(ONNX_RUNTIME, CIFAR_ONE.on(Backend.PORTABLE), Unit.MICROSECONDS)
            .row("portable-predict", "CIFAR net, one image, portable back end", 0.5, "0.8×"),
        Race.against(HAND_WRITTEN, TOY, Unit.SECONDS_A_MILLION)
            .row("toy-by-hand", "Toy net, a million steps", 0.5, ""));
  }

  private static List<Row> untuned(String name, String title, Net net, Unit unit) {
    return List.of(
        Race.against(PYTORCH, Trial.of(net, Task.train(SAMPLES)), unit)
            .row(name + "-train", title + ", training", 1, ""),
        Race.against(ONNX_RUNTIME, Trial.of(net, Task.predict(1)), Unit.MICROSECONDS)
            .row(name + "-predict", title + ", one sample", 1, ""));
  }

  private static Row residual() {
    return Race.against(PYTORCH, Trial.of(Net.of(ResNet.class), Task.train(SAMPLES)), Unit.IMAGES)
        .row("resnet-train", "Residual net, training", 1.3, "");
  }

  private static Row onnx(String origin) {
    String model = origin + "-mnist";
    return new Row(
        "onnx-" + origin,
        "Imported " + model + ", one image",
        "1×",
        "",
        lab -> {
          String shared = System.getenv("SYNAPT_SHARED");
          Path file = Path.of("onnx", "models", model, "model.onnx");
          if (shared == null || !Files.isRegularFile(Path.of(shared).resolve(file))) {
            throw new Unavailable("set SYNAPT_SHARED to a folder that holds " + file);
          }
          Path folder = Path.of(shared).resolve(file).toAbsolutePath().resolveSibling("");
          Net net = Javac.importOnnx(lab, folder, origin + "Mnist");
          return Race.against(ONNX_RUNTIME, Trial.of(net, Task.predict(1)), Unit.MICROSECONDS)
              .figures(lab, 1);
        });
  }

  private static List<Row> otherMachines() {
    return List.of(
        onX86(
            variant(CIFAR_TRAINING.under("-XX:UseAVX=2"), "Full width")
                .row("width-avx2", "CIFAR training, `-XX:UseAVX=2`", 0.4, "")),
        variant(CIFAR_TRAINING.under("-XX:MaxVectorSize=16"), "Full width")
            .row("width-128", "CIFAR training, `-XX:MaxVectorSize=16`", 0.18, ""),
        fallback("fallback-c1", "-XX:TieredStopAtLevel=1"),
        fallback("fallback-no-fma", "-XX:-UseFMA"),
        variant(CIFAR_TRAINING.on(Backend.OPENCL), "Default back end")
            .row("opencl-train", "CIFAR training, OpenCL", 0.25, ""));
  }

  /** A change to CIFAR training, against the unchanged. */
  private static Race variant(Trial changed, String label) {
    return new Race(changed, CIFAR_TRAINING, label, Unit.IMAGES);
  }

  private static Row onX86(Row row) {
    return new Row(
        row.name(),
        row.work(),
        row.target(),
        row.goal(),
        lab -> {
          if (!Set.of("amd64", "x86_64").contains(System.getProperty("os.arch"))) {
            throw new Unavailable("only an x86 JVM has this option");
          }
          return row.measure().in(lab);
        });
  }

  /** Where the default is the portable back end, any difference between the two is noise. */
  private static Row fallback(String name, String option) {
    Trial unasked = Trial.of(CIFAR, Task.train(SAMPLES).withBatch(10)).under(option);
    Race race = new Race(unasked, unasked.on(Backend.PORTABLE), "Portable", Unit.IMAGES);
    return new Row(
        name,
        "CIFAR training, batch 10, `" + option + "`",
        "1×, or the same code",
        "",
        lab -> {
          Figures figures = race.figures(lab, 1);
          Backend picked = lab.time(unasked).backend();
          return new Figures(
              figures.ours() + ", picks " + picked.name().toLowerCase(Locale.ROOT),
              figures.other(),
              figures.ratio(),
              figures.met() || picked == Backend.PORTABLE,
              figures.shareOfPeak());
        });
  }

  private static List<Row> scaling() {
    Trial single = Trial.of(CIFAR, Task.train(SAMPLES).withThreads(1));
    Race threads = new Race(CIFAR_TRAINING, single, "One thread", Unit.IMAGES);
    return List.of(
        threads.row("threads-two", "CIFAR training, two threads", 1.8, ""),
        new Row(
            "threads-serial",
            "Serial share that follows",
            "",
            "",
            lab -> Figures.alone(serialShare(threads.ratio(lab)), true)),
        variant(Trial.of(CIFAR, Task.train(10 * SAMPLES)), "5,000 images")
            .row("data-tenfold", "CIFAR training, 50,000 images", 0.95, ""),
        allocation("cifar-train", "CIFAR training step", CIFAR_TRAINING),
        allocation("cifar-predict", "CIFAR prediction", CIFAR_ONE),
        allocation("mlp-train", "MLP training step", MLP_TRAINING),
        allocation("toy-train", "toy step", TOY));
  }

  /** Amdahl's law, which blames all that two threads fall short of 2× on serial work. */
  static String serialShare(double speedUp) {
    double serial = Math.min(1, Math.max(0, 2 / speedUp - 1));
    double sixteen = 1 / (serial + (1 - serial) / 16);
    return Unit.percent(serial) + ", which allows " + Unit.number(sixteen) + "× on 16 cores";
  }

  static Row allocation(String name, String step, Trial trial) {
    return new Row(
        "allocation-" + name,
        "Allocation per " + step,
        "under " + SMALLEST_OBJECT + " bytes",
        "",
        lab -> {
          double bytes = lab.time(trial).bytesPerStep();
          String shown = String.format(Locale.ROOT, "%,.1f bytes", bytes);
          return Figures.alone(shown, bytes < SMALLEST_OBJECT);
        });
  }

  private static List<Row> starting() {
    return List.of(
        duration("start-predict", "New JVM to first CIFAR prediction", 1, Rows::firstPrediction),
        duration("start-javac", "javac on the CIFAR net", 5, Rows::javac));
  }

  private interface Attempt {
    double seconds(Lab lab) throws IOException;
  }

  /** The median of three attempts. */
  private static Row duration(String name, String work, int limit, Attempt attempt) {
    return new Row(
        name,
        work,
        "under " + limit + " s",
        "",
        lab -> {
          double[] seconds = {attempt.seconds(lab), attempt.seconds(lab), attempt.seconds(lab)};
          Arrays.sort(seconds);
          return Figures.alone(Unit.number(seconds[1]) + " s", seconds[1] < limit);
        });
  }

  private static double firstPrediction(Lab lab) throws IOException {
    Path file = lab.scratch().resolve("cifar.safetensors");
    if (!Files.exists(file)) {
      try (Model model = CIFAR.open(Rows.class.getClassLoader())) {
        model.save(file);
      }
    }
    String main = FirstPrediction.class.getName();
    List<String> arguments = List.of("-cp", lab.classPath(Library.SYNAPT), main, file.toString());
    return lab.processes().run(Processes.jdk("java", arguments));
  }

  private static double javac(Lab lab) throws IOException {
    Path source =
        lab.home().resolve("../demos/src/main/java/" + CIFAR.type().replace('.', '/') + ".java");
    return Javac.compile(lab, source, Files.createTempDirectory(lab.scratch(), "javac"));
  }
}
