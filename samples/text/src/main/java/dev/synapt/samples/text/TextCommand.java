package dev.synapt.samples.text;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.data.Predictor;
import dev.synapt.minilm.MiniLm;
import dev.synapt.samples.shared.TableOptions;
import dev.synapt.samples.shared.TrainingOptions;
import dev.synapt.text.Embedder;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Trains a classifier on the embeddings of a column of text. */
@Command(
    name = "text",
    sortOptions = false,
    description = "Learns to classify a column of text, and prints a class for each row.")
final class TextCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "A table with a header: CSV, TSV or a workbook.")
  private Path file = Path.of("");

  @Option(names = "--text", required = true, paramLabel = "COLUMN", description = "The texts.")
  private String text = "";

  @ArgGroup(multiplicity = "1")
  private Source source = new Source();

  @Option(
      names = "--test",
      paramLabel = "OTHER",
      description = "Judges the classifier on this table (default: a fifth of FILE).")
  private @Nullable Path test;

  @Option(
      names = "--predict",
      paramLabel = "OTHER",
      description = "Prints classes for this table, which needs no label column, instead.")
  private @Nullable Path other;

  @Option(names = "--epochs", paramLabel = "N", description = "Default: 20, or more on few rows.")
  private @Nullable Integer epochs;

  @Mixin private TableOptions reading = new TableOptions();
  @Mixin private TrainingOptions options = new TrainingOptions();

  /** A table may be named twice, and is embedded once. */
  private final Map<List<String>, float[][]> vectors = new HashMap<>();

  /** Where the classifier comes from. */
  static final class Source {
    @Option(names = "--label", paramLabel = "COLUMN", description = "The classes to learn.")
    private String label = "";

    @Option(
        names = "--model",
        paramLabel = "FOLDER",
        description = "Uses the classifier that an earlier run saved, without training.")
    private @Nullable Path saved;
  }

  @Override
  public void run() {
    TableOptions.suggestingOptions(this::classify);
  }

  private void classify() {
    if (source.saved != null && test != null) {
      throw new IllegalArgumentException("--test judges a training run, so it needs --label.");
    }
    List<String> toPredict = column(other == null ? file : other, text);
    try (Model model = source.saved == null ? train() : Classifier.load(source.saved)) {
      Predictor predictor = Predictor.of(model);
      Output.print(
          Arrays.stream(embed(toPredict))
              .map(row -> predictor.classify(row).best().name())
              .toList());
    }
  }

  /** Checks every file and option before the slow work begins. */
  private Model train() {
    List<String> texts = column(file, text);
    List<String> labels = column(file, source.label);
    Classes classes = new Classes(labels);
    int[] indices = classes.indicesOf(labels, file);
    int count = classes.names().size();
    if (count < 2 || (count > 50 && count > 0.9 * labels.size())) {
      throw new IllegalArgumentException(
          file
              + ": the label column \""
              + source.label
              + (count < 2 ? "\" has only one class." : "\" is different in nearly every row."));
    }
    int[] testIndices =
        test == null ? new int[0] : classes.indicesOf(column(test, source.label), test);
    List<String> testTexts = test == null ? List.of() : column(test, text);
    Path out = options.out("text");
    System.err.println(texts.size() + " texts, to sort into " + count + " classes.");
    return new Classifier(options, out, String.valueOf(file.getFileName()))
        .train(
            dataset(texts, indices, classes),
            test == null ? null : dataset(testTexts, testIndices, classes),
            epochs);
  }

  private Dataset dataset(List<String> texts, int[] indices, Classes classes) {
    float[][] rows = embed(texts);
    FloatBuffer inputs = FloatBuffer.allocate(Math.multiplyExact(rows.length, rows[0].length));
    Arrays.stream(rows).forEach(inputs::put);
    return Dataset.ofClasses(inputs.array(), indices, classes.names());
  }

  private float[][] embed(List<String> texts) {
    Embedder embedder = MiniLm.embedder().withThreads(options.threads());
    return vectors.computeIfAbsent(texts, unseen -> ProgressBar.embed(embedder, unseen, "texts"));
  }

  private List<String> column(Path table, String name) {
    List<String> cells = reading.open(table).column(name);
    if (cells.stream().allMatch(String::isEmpty)) {
      throw new IllegalArgumentException(table + ": the column \"" + name + "\" has no values.");
    }
    return cells;
  }
}
