package dev.synapt.samples.cifar;

import dev.synapt.Augmentation;
import dev.synapt.Dataset;
import dev.synapt.History;
import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.Sgd;
import dev.synapt.Trainer;
import dev.synapt.data.Cifar;
import dev.synapt.data.Preprocessing;
import dev.synapt.data.Whitening;
import dev.synapt.report.Report;
import dev.synapt.samples.shared.DataOption;
import dev.synapt.samples.shared.Gaussian;
import dev.synapt.samples.shared.Summary;
import dev.synapt.samples.shared.TrainingOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Section 7 of the paper, with the details that it leaves to MatConvNet's example. */
@Command(
    name = "cifar",
    description = {
      "Trains the paper's convolutional net on CIFAR-10.",
      "Without --data it downloads the data set (170 MB) into ~/.cache/synapt."
    })
public final class CifarCommand implements Runnable {
  @Mixin private final DataOption data = new DataOption();
  @Mixin private final TrainingOptions options = new TrainingOptions();

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Fewer than the default, 45, run the start of the paper's schedule.")
  private int epochs = 45;

  @Option(names = "--dropout", description = "Runs the paper's second experiment, with dropout.")
  private boolean dropout;

  @Option(
      names = "--warm-up",
      paramLabel = "STEPS",
      description = "Raises the rate over the first steps. The default is 0, as in the paper.")
  private int warmUp;

  @Override
  public void run() {
    Path out = options.out(dropout ? "cifar-dropout" : "cifar");
    try (Model net = options.onBackend(initialNet())) {
      Trainer trainer =
          options
              .trainer(net, out)
              .epochs(epochs)
              .batchSize(100)
              .optimizer(Sgd.rate(0.05).momentum(0.9).decay(1e-4))
              .schedule(schedule())
              .rateFactors(0.1, 2)
              .rateFactors("classes", 0.01, 0.2)
              .augment(Augmentation.mirrorBatches());

      Path folder = data.cifar();
      Images images = whiten(Cifar.train(folder), Cifar.test(folder));
      Report report =
          Report.of(net, images.test(), out)
              .title(dropout ? "CIFAR-10 with dropout" : "CIFAR-10")
              .note("preprocessing", "mean image, contrast normalisation, ZCA whitening")
              .note("validation data", "the test images; no choice depends on them");
      System.err.println("Training. Watch it in " + out.resolve("report.html"));
      History history = trainer.validation(images.test()).listener(report).fit(images.train());

      TrainingOptions.save(net, out, System.out);
      Summary.print(history);
    }
  }

  private Schedule schedule() {
    Schedule papers = Schedule.steps(0.1, 30, 40);
    return warmUp == 0 ? papers : papers.warmUp(warmUp);
  }

  private Model initialNet() {
    long seed = options.seed();
    Model net = dropout ? CifarDropoutNetImpl.create(seed) : CifarNetImpl.create(seed);
    Gaussian gaussian = new Gaussian(seed);
    gaussian.fill(net, "conv1.weight", 0.01);
    for (String layer : List.of("conv2", "conv3", "conv4", "classes")) {
      gaussian.fill(net, layer + ".weight", 0.05);
    }
    return net;
  }

  private record Images(Dataset train, Dataset test) {}

  private static Images whiten(Dataset train, Dataset test) {
    if (train.targetSize() != 10) {
      throw new IllegalArgumentException(
          "The paper's net has 10 classes, but this data has " + train.targetSize() + ".");
    }
    System.err.printf(Locale.ROOT, "Whitening %,d images...%n", train.size() + test.size());
    long start = System.nanoTime();
    Preprocessing whitening = Whitening.fit(train);
    Images images = new Images(whitening.precompute(train), whitening.precompute(test));
    System.err.printf(Locale.ROOT, "Whitened in %.1f s.%n", (System.nanoTime() - start) / 1e9);
    return images;
  }
}
