package dev.synapt.samples.classify;

import dev.synapt.Model;
import dev.synapt.Weights;
import dev.synapt.data.Prediction;
import dev.synapt.data.Predictor;
import dev.synapt.samples.cifar.CifarNetImpl;
import dev.synapt.samples.fashion.FashionNetImpl;
import dev.synapt.samples.own.CompiledNet;
import dev.synapt.samples.own.ImagesCommand;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** What a service does: loads a model, and applies it to raw images. */
@Command(
    name = "classify",
    description = {
      "Prints the five likeliest classes of each image.",
      "For a model from the images sample, it compiles the interface that lies beside the model."
    })
public final class ClassifyCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A model.safetensors from the cifar, fashion or images sample.")
  private Path model = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "IMAGE",
      description = "Image files of any size.")
  private List<Path> images = List.of();

  @Override
  public Integer call() {
    List<String> tensors = Weights.read(model).names();
    if (tensors.contains("norm1.weight")) {
      return CompiledNet.withSaved(model, ImagesCommand.NET, this::classify);
    }
    if (tensors.contains("conv4.weight")) {
      // Dropout does nothing in prediction, so one net serves both of the paper's experiments.
      return classify(CifarNetImpl.load(model));
    }
    if (tensors.contains("conv2.weight")) {
      return classify(FashionNetImpl.load(model));
    }
    throw new IllegalArgumentException(
        model + " is not from the cifar, fashion or images sample. It holds " + tensors + ".");
  }

  /** An unreadable image is named, and the others are still classified. */
  private int classify(Model net) {
    try (net) {
      Predictor predictor = Predictor.of(net);
      int status = 0;
      for (Path image : images) {
        try {
          print(image, predictor.classify(image));
        } catch (IllegalArgumentException | UncheckedIOException e) {
          System.err.println("error: " + e.getMessage());
          status = 1;
        }
      }
      return status;
    }
  }

  private static void print(Path image, Prediction prediction) {
    System.out.println(image);
    for (Prediction.Guess guess : prediction.top(5)) {
      System.out.printf(Locale.ROOT, "  %5.1f%%  %s%n", 100 * guess.probability(), guess.name());
    }
  }
}
