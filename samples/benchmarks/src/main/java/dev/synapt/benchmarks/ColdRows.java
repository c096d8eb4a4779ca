package dev.synapt.benchmarks;

import dev.synapt.Model;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The rows for the first seconds of a process. */
final class ColdRows {
  /** One JVM's answers: the seconds from its start to each, and the last. */
  private record Launch(double[] seconds, float[] answer) {}

  private record Launches(List<Launch> ours, List<Launch> peers) {}

  private ColdRows() {}

  static List<Row> all() {
    return Stream.of(
            answers("cifar", "the CIFAR net", lab -> Rows.CIFAR, 1, 100, 1_000),
            answers("mobilenet", "MobileNetV2", ImportedRows.MOBILENET, 1, 100, 1_000),
            answers("resnet18", "ResNet-18", ImportedRows.RESNET, 1, 100),
            List.of(
                new Row(
                    "cold-epoch",
                    "CIFAR net, first epoch of 5,000 images",
                    ColdRows::epochAgainstPeers),
                new Row(
                    "cold-epoch-warm",
                    "The same, against a later epoch",
                    ColdRows::epochAgainstWarm),
                new Row("cold-javac", "javac on the CIFAR net", ColdRows::javac)))
        .flatMap(List::stream)
        .toList();
  }

  /** A row for each count, all read from the same JVMs. */
  private static List<Row> answers(String name, String title, Measure<Net> net, int... counts) {
    List<Row> rows = new ArrayList<>();
    for (int count : counts) {
      String which = count == 1 ? "first" : String.format(Locale.ROOT, "%,dth", count);
      rows.add(
          new Row(
              "cold-" + name + "-" + count,
              "New JVM to " + title + "'s " + which + " answer",
              lab -> {
                Launches launches =
                    lab.once(
                        name,
                        Launches.class,
                        same -> race(same, net.in(same), counts[counts.length - 1]));
                return Figures.of(
                    Unit.SECONDS,
                    timeTo(count, launches.ours()),
                    lab.width().label(Library.ONNX_RUNTIME),
                    timeTo(count, launches.peers()));
              }));
    }
    return rows;
  }

  private static Timing timeTo(int count, List<Launch> launches) {
    return Timing.ofAttempts(launches.stream().map(launch -> launch.seconds()[count - 1]).toList());
  }

  /** The two take turns. */
  private static Launches race(Lab lab, Net net, int count) throws IOException {
    String side = lab.spec(net).inputShape().get(1).toString();
    List<String> ours = new ArrayList<>(List.of(side, net.type() + "Impl"));
    if (net.onnxFile() == null) {
      Path weights = lab.scratch().resolve("weights.safetensors");
      try (Model model = net.open(ColdRows.class.getClassLoader())) {
        model.save(weights);
      }
      ours.add(weights.toString());
    }
    List<String> peers = List.of(side, lab.onnxFile(net).toString());
    Launches launches = new Launches(new ArrayList<>(), new ArrayList<>());
    for (int attempt = 0; attempt < Timing.ATTEMPTS; attempt++) {
      Launch own = launch(lab, NewJvm.SYNAPT, count, ours);
      Launch peer = launch(lab, NewJvm.ONNX_RUNTIME, count, peers);
      Agreement.require(Library.SYNAPT.title(), own.answer(), peer.answer());
      launches.ours().add(own);
      launches.peers().add(peer);
    }
    return launches;
  }

  private static Launch launch(Lab lab, NewJvm jvm, int count, List<String> model)
      throws IOException {
    Path reply = lab.scratch().resolve("reply");
    List<String> arguments = new ArrayList<>(List.of(reply.toString(), Integer.toString(count)));
    arguments.addAll(model);
    ProcessBuilder command = jvm.command(lab, AnswerAndExit.class, arguments);
    // Two JVMs need not share the origin of nanoTime.
    long start = System.currentTimeMillis();
    lab.processes().run(command);
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(reply));
    double[] seconds = new double[count];
    for (int i = 0; i < count; i++) {
      seconds[i] = (bytes.getLong() - start) / 1e3;
    }
    float[] answer = new float[bytes.remaining() / Float.BYTES];
    bytes.asFloatBuffer().get(answer);
    return new Launch(seconds, answer);
  }

  private static Figures epochAgainstPeers(Lab lab) throws IOException {
    return Race.fastest(
        lab, Race.TRAINERS, Rows.CIFAR_TRAINING, Unit.SECONDS, trial -> firstEpoch(lab, trial));
  }

  private static Figures epochAgainstWarm(Lab lab) throws IOException {
    Trial trial = Rows.CIFAR_TRAINING;
    Timing warm = lab.time(trial).per(trial.task().samples());
    return Figures.of(Unit.SECONDS, firstEpoch(lab, trial), "Warm", warm);
  }

  private static Timing firstEpoch(Lab lab, Trial trial) throws IOException {
    Job job = new FirstEpoch(trial);
    return lab.once(job, Timing.class, attempts(same -> 1 / same.run(job).speed()));
  }

  private static Figures javac(Lab lab) throws IOException {
    Path source =
        lab.home()
            .resolve("../demos/src/main/java/" + Rows.CIFAR.type().replace('.', '/') + ".java");
    Measure<Timing> timing =
        attempts(
            same ->
                Javac.compile(same, source, Files.createTempDirectory(same.scratch(), "javac")));
    return Figures.alone(Unit.SECONDS.show(timing.in(lab)));
  }

  private static Measure<Timing> attempts(Measure<Double> attempt) {
    return lab -> {
      List<Double> seconds = new ArrayList<>();
      while (seconds.size() < Timing.ATTEMPTS) {
        seconds.add(attempt.in(lab));
      }
      return Timing.ofAttempts(seconds);
    };
  }
}
