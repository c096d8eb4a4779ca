package dev.synapt.samples.text;

import dev.synapt.Adam;
import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Model;
import dev.synapt.Schedule;
import dev.synapt.Trainer;
import dev.synapt.data.Preprocessing;
import dev.synapt.data.Split;
import dev.synapt.report.Report;
import dev.synapt.samples.own.CompiledNet;
import dev.synapt.samples.shared.TrainingOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A small net on top of the embeddings, with its recipe and its folder. */
final class Classifier {
  private static final String NET = "TextNet";
  private static final String SOURCE =
      """
      import dev.synapt.Layer;
      import dev.synapt.Model;
      import dev.synapt.annotation.Activation;
      import dev.synapt.annotation.Dense;
      import dev.synapt.annotation.Dropout;
      import dev.synapt.annotation.Loss;
      import dev.synapt.annotation.Network;

      /**
       * Copy this interface and model.safetensors into your project. Then
       * {@code Predictor.of(TextNetImpl.load(file)).classify(MiniLm.embedder().embed(text))}
       * classifies a text.
       */
      @Network(input = {%s}, loss = Loss.LOG)
      public interface TextNet extends Model {
        @Dense(units = 512, activation = Activation.RELU)
        Layer hidden();

        @Dropout(drop = 0.5)
        Layer drop();

        @Dense(units = %s, activation = Activation.SOFTMAX)
        Layer classes();
      }
      """;
  private static final int BATCH = 64;
  private static final int ENOUGH_TO_HOLD_OUT = 100;

  private final TrainingOptions options;
  private final Path out;
  private final String title;

  Classifier(TrainingOptions options, Path out, String title) {
    this.options = options;
    this.out = out;
    this.title = title;
  }

  /** The model that an earlier run left in a folder. */
  static Model load(Path folder) {
    Path source = folder.resolve(NET + ".java");
    try {
      return CompiledNet.compile(folder, NET, Files.readString(source))
          .load(folder.resolve("model.safetensors"));
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot read " + source + ". --model takes the --out folder of an earlier run.", e);
    }
  }

  /**
   * Trains on all the data, and saves the model. Without a test set, a twin that trains on four
   * fifths is judged on the rest, for the report.
   */
  Model train(Dataset raw, @Nullable Dataset test, @Nullable Integer epochs) {
    CompiledNet net =
        CompiledNet.compile(out, NET, SOURCE.formatted(raw.inputSize(), raw.targetSize()));
    System.err.println("Net:    " + out.resolve(NET + ".java"));
    Preprocessing scaling = Preprocessing.scale((float) Math.sqrt(raw.inputSize()));
    Dataset data = scaling.applyTo(raw);
    Model model = net.create(options.seed());
    Trainer trainer = trainer(model, data, epochs);
    if (test != null) {
      judge(trainer, model, data, scaling.applyTo(test), test.size() + " test texts");
    } else if (data.size() < Math.max(ENOUGH_TO_HOLD_OUT, 2 * data.targetSize())) {
      judge(trainer, model, data, data, "the training texts, as there are too few to hold any out");
    } else {
      Split split = Split.stratified(data, Math.min(0.2, 10_000.0 / data.size()), options.seed());
      try (Model twin = net.create(options.seed())) {
        Trainer trial =
            trainer(twin, split.train(), epochs).checkpoint(out.resolve("held-out.safetensors"));
        judge(trial, twin, split.train(), split.test(), split.test().size() + " held-out texts");
      }
      System.err.println("Training again, on all " + data.size() + " texts.");
      trainer.fit(data);
    }
    TrainingOptions.save(model, out, System.err);
    return model;
  }

  private Trainer trainer(Model model, Dataset data, @Nullable Integer asked) {
    int stepsAnEpoch = (data.size() + BATCH - 1) / BATCH;
    int epochs = asked != null ? asked : Math.max(20, 300 / stepsAnEpoch);
    return options
        .trainer(options.onBackend(model), out)
        .optimizer(Adam.rate(0.002).decoupledDecay(0.05))
        .schedule(Schedule.cosine().warmUp(20))
        .labelSmoothing(0.1)
        .batchSize(BATCH)
        .epochs(epochs)
        .reportEvery(Math.max(1, epochs / 20));
  }

  private void judge(Trainer trainer, Model model, Dataset train, Dataset test, String texts) {
    trainer
        .validation(test)
        .listener(Report.of(model, test, out).title(title).note("judged on", texts))
        .fit(train);
    double accuracy = Evaluation.of(model, test).accuracy();
    System.err.printf(Locale.ROOT, "Accuracy %.1f%% on %s.%n", 100 * accuracy, texts);
  }
}
