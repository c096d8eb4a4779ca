package dev.synapt.benchmarks;

import static dev.synapt.benchmarks.Library.DEEPLEARNING4J;
import static dev.synapt.benchmarks.Library.HAND_WRITTEN;
import static dev.synapt.benchmarks.Library.ONNX_RUNTIME;

import dev.synapt.Backend;
import dev.synapt.benchmarks.contenders.Task;
import dev.synapt.benchmarks.nets.LeNet;
import dev.synapt.benchmarks.nets.Mlp;
import dev.synapt.benchmarks.nets.Signal;
import dev.synapt.benchmarks.nets.Vgg;
import dev.synapt.samples.cifar.CifarNet;
import dev.synapt.samples.resnet.ResNet;
import dev.synapt.samples.toy.Toy;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The table's rows, and among them those for warm work on the project's feed-forward nets. */
final class Rows {
  private static final int SAMPLES = 5_000;

  static final Net CIFAR = Net.of(CifarNet.class);
  static final Trial CIFAR_TRAINING = Trial.of(CIFAR, Task.train(SAMPLES));

  private static final Net MLP = Net.of(Mlp.class);
  private static final Trial CIFAR_ONE = Trial.of(CIFAR, Task.predict(1));
  private static final Trial MLP_TRAINING = Trial.of(MLP, Task.train(SAMPLES));
  private static final Trial TOY = Trial.of(Net.of(Toy.class), Task.onePoint());

  private Rows() {}

  static List<Row> all() {
    return Stream.of(
            headline(),
            untuned("lenet", "LeNet", Net.of(LeNet.class), Unit.IMAGES),
            untuned("vgg", "VGG-like net", Net.of(Vgg.class), Unit.IMAGES),
            untuned("signal", "1-D net", Net.of(Signal.class), Unit.SAMPLES),
            List.of(training("resnet", "Residual net", Net.of(ResNet.class), Unit.IMAGES)),
            ImportedRows.all(),
            ColdRows.all(),
            SequenceRows.all(),
            TextRows.all(),
            otherMachines(),
            scaling(),
            LoadRows.all())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Row> headline() {
    Trial hundred = Trial.of(CIFAR, Task.predict(100));
    return List.of(
        training("cifar", "CIFAR net", CIFAR, Unit.IMAGES),
        prediction("cifar-predict-one", "CIFAR net, one image", CIFAR_ONE),
        new Row(
            "cifar-predict-batch",
            "CIFAR net, 100 images",
            Race.against(ONNX_RUNTIME, hundred, Unit.IMAGES)),
        training("mlp", "MLP 784-128-10", MLP, Unit.SAMPLES),
        prediction("mlp-predict", "MLP, one sample", Trial.of(MLP, Task.predict(1))),
        new Row(
            "toy-train", "Toy net, one-point steps", Race.against(Race.TRAINERS, TOY, Unit.STEPS)),
        new Row(
            "toy-by-hand",
            "Toy net, a million steps",
            Race.against(HAND_WRITTEN, TOY, Unit.SECONDS_A_MILLION)));
  }

  private static List<Row> untuned(String name, String title, Net net, Unit unit) {
    return List.of(
        training(name, title, net, unit),
        prediction(name + "-predict", title + ", one sample", Trial.of(net, Task.predict(1))));
  }

  private static Row training(String name, String title, Net net, Unit unit) {
    Trial trial = Trial.of(net, Task.train(SAMPLES));
    return new Row(name + "-train", title + ", training", Race.against(Race.TRAINERS, trial, unit));
  }

  private static Row prediction(String name, String work, Trial trial) {
    return new Row(name, work, Race.against(ONNX_RUNTIME, trial, Unit.MICROSECONDS));
  }

  private static List<Row> otherMachines() {
    List<Library> peers = Stream.concat(Race.TRAINERS.stream(), Stream.of(DEEPLEARNING4J)).toList();
    Measure<Figures> device = variant(CIFAR_TRAINING.on(Backend.OPENCL), "Default back end");
    return List.of(
        new Row(
            "portable-train",
            "CIFAR net, training, portable back end",
            Race.against(peers, CIFAR_TRAINING.on(Backend.PORTABLE), Unit.IMAGES)),
        prediction(
            "portable-predict",
            "CIFAR net, one image, portable back end",
            CIFAR_ONE.on(Backend.PORTABLE)),
        new Row(
            "width-128",
            "CIFAR training, `-XX:MaxVectorSize=16`",
            variant(CIFAR_TRAINING.under("-XX:MaxVectorSize=16"), "Without the option")),
        fallback("fallback-c1", "-XX:TieredStopAtLevel=1"),
        fallback("fallback-no-fma", "-XX:-UseFMA"),
        new Row(
            "opencl-train",
            "CIFAR training, OpenCL",
            lab -> {
              if (lab.width().narrows()) {
                throw new Unavailable("an OpenCL driver picks its own width");
              }
              return device.in(lab);
            }));
  }

  /** A change to CIFAR training, against the unchanged. */
  private static Measure<Figures> variant(Trial changed, String label) {
    return Race.between(changed, CIFAR_TRAINING, label, Unit.IMAGES);
  }

  /** Where the default is the portable back end, any difference between the two is noise. */
  private static Row fallback(String name, String option) {
    Trial unasked = Trial.of(CIFAR, Task.train(SAMPLES).withBatch(10)).under(option);
    return new Row(
        name,
        "CIFAR training, batch 10, `" + option + "`",
        lab -> {
          Figures figures =
              Race.between(unasked, unasked.on(Backend.PORTABLE), "Portable", Unit.IMAGES).in(lab);
          String picked = String.valueOf(lab.time(unasked).backend()).toLowerCase(Locale.ROOT);
          return new Figures(
              figures.ours() + ", picks " + picked,
              figures.other(),
              figures.ratio(),
              figures.shareOfPeak(),
              figures.otherPeers());
        });
  }

  private static List<Row> scaling() {
    Trial single = Trial.of(CIFAR, Task.train(SAMPLES).withThreads(1));
    return List.of(
        new Row(
            "threads-two",
            "CIFAR training, two threads",
            Race.between(CIFAR_TRAINING, single, "One thread", Unit.IMAGES)),
        new Row(
            "threads-serial",
            "Serial share that follows",
            lab ->
                Figures.alone(
                    serialShare(lab.time(CIFAR_TRAINING).speed() / lab.time(single).speed()))),
        new Row(
            "data-tenfold",
            "CIFAR training, 50,000 images",
            variant(Trial.of(CIFAR, Task.train(10 * SAMPLES)), "5,000 images")),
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
        lab ->
            Figures.alone(
                String.format(Locale.ROOT, "%,.1f bytes", lab.time(trial).bytesPerStep())));
  }
}
