package dev.synapt.samples.own;

import dev.synapt.Weights;
import dev.synapt.data.ImageFolder;
import dev.synapt.data.Predictions;
import dev.synapt.data.Predictor;
import dev.synapt.samples.shared.TableOptions;
import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Applies what the table or images sample has trained to new data. */
@Command(
    name = "predict",
    sortOptions = false,
    description = "Predicts from a folder that table or images wrote, and prints CSV.")
public final class PredictCommand implements Runnable {
  @Parameters(
      index = "0",
      paramLabel = "FOLDER",
      description = "The --out folder of table or images.")
  private Path folder = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "INPUT",
      description = "One table, which needs no label column; or images, and folders of them.")
  private List<Path> inputs = List.of();

  @Mixin private TableOptions reading = new TableOptions();

  @Override
  public void run() {
    Path model = Files.isRegularFile(folder) ? folder : folder.resolve("model.safetensors");
    if (!Files.isRegularFile(model)) {
      throw new IllegalArgumentException(
          folder + " has no model.safetensors. Name the --out folder of table or images first.");
    }
    boolean table = Weights.read(model).names().contains("hidden1.weight");
    if (table && inputs.size() > 1) {
      throw new IllegalArgumentException(
          "This model predicts one table at a time, but got " + inputs.size() + " files.");
    }
    TableOptions.suggestingOptions(
        () -> {
          Predictions predictions =
              CompiledNet.withSaved(
                  model,
                  table ? TableCommand.NET : ImagesCommand.NET,
                  net ->
                      table
                          ? Predictions.of(Predictor.of(net), reading.open(inputs.get(0)))
                          : Predictions.of(Predictor.of(net), images()));
          PrintStream out =
              new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);
          predictions.writeCsv(out);
          if (out.checkError() || System.out.checkError()) {
            throw new IllegalStateException("Not all predictions could be written.");
          }
        });
  }

  private List<Path> images() {
    List<Path> images = new ArrayList<>();
    for (Path input : inputs) {
      images.addAll(
          Files.isDirectory(input)
              ? ImageFolder.list(
                  input,
                  stray ->
                      System.err.println(
                          "Passing over " + stray + ": it is not named as an image."))
              : List.of(input));
    }
    if (images.isEmpty()) {
      throw new IllegalArgumentException("There is no image in " + inputs + ".");
    }
    return images;
  }
}
