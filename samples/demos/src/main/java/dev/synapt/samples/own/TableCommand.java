package dev.synapt.samples.own;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Trainer;
import dev.synapt.data.Predictions;
import dev.synapt.data.Predictor;
import dev.synapt.data.Table;
import dev.synapt.samples.shared.TableOptions;
import dev.synapt.samples.shared.TrainingOptions;
import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Trains a net on a table, and prints its prediction for each row. */
@Command(
    name = "table",
    sortOptions = false,
    description = "Trains a net on your table, and prints a prediction for each row.")
public final class TableCommand implements Runnable {
  static final String NET = "TableNet";

  /** The most columns that are listed. */
  private static final int SHOWN = 200;

  private enum Task {
    CLASSES,
    NUMBERS
  }

  @Parameters(paramLabel = "FILE", description = "The table: CSV or other text, ARFF or .xlsx.")
  private Path file = Path.of("");

  @Option(
      names = "--label",
      required = true,
      paramLabel = "COLUMN",
      description = "The column to predict: its name, or its place from 1.")
  private String label = "";

  @Option(
      names = "--task",
      paramLabel = "KIND",
      description = "classes or numbers (default: judged by the label column).")
  private @Nullable Task task;

  @Option(
      names = "--predict",
      paramLabel = "OTHER",
      description = "Prints predictions for this table, which needs no label column, instead.")
  private @Nullable Path other;

  @Option(names = "--ignore", paramLabel = "COLUMN", description = "Leaves a column out.")
  private String[] ignored = {};

  @Option(names = "--numbers", paramLabel = "COLUMN", description = "Takes a column as numbers.")
  private String[] numbers = {};

  @Option(
      names = "--categories",
      paramLabel = "COLUMN",
      description = "Takes a column as categories.")
  private String[] categories = {};

  @Option(names = "--words", paramLabel = "COLUMN", description = "Takes a column as free text.")
  private String[] words = {};

  @Option(
      names = "--class",
      paramLabel = "TEXT",
      description = "Takes a label such as NA as a class, not as missing.")
  private String[] classes = {};

  @Mixin private TableOptions reading = new TableOptions();

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Default: chosen for the table's size.")
  private @Nullable Integer epochs;

  @Mixin private TrainingOptions options = new TrainingOptions();

  @Override
  public void run() {
    TableOptions.suggestingOptions(this::trainAndPredict);
  }

  private void trainAndPredict() {
    Table table = reading.open(file);
    Dataset data = read(table);
    // The data set knows the options by now, and the other file follows them where it is in doubt.
    Table toPredict = other == null ? table : Table.read(other);
    if (other != null) {
      long rows =
          toPredict.reportingTo(note -> TableOptions.print(other + ": " + note)).checkInputs(data);
      System.err.println(other + ": " + rows + (rows == 1 ? " row" : " rows") + " to predict.");
    }

    Path out = options.out("table");
    try (Model net =
        CompiledNet.compile(out, NET, NetSource.forTable(NET, data)).create(options.seed())) {
      System.err.println("Net:    " + out.resolve(NET + ".java"));
      Training training = Training.split(data, 100, options.seed());
      int batch = data.size() < 20_000 ? 32 : 128;
      int length =
          Math.max(
              data.size() < 500_000 ? 30 : 10,
              training.epochsFor(training.heldOut() == null ? 1_000 : 4_000, batch));
      Trainer trainer =
          training.trainer(options, net, out, batch, Objects.requireNonNullElse(epochs, length));
      training.run(
          training.heldOut() == null ? trainer : trainer.earlyStopping(20), net, out, file);

      print(Predictions.of(Predictor.of(net), toPredict.reportingTo(note -> {})).answers());
      System.err.println(training.result(net));
    }
  }

  /** Reads the table, and shows how. */
  private Dataset read(Table table) {
    List<String> notes = new ArrayList<>();
    Table chosen =
        table
            .without(ignored)
            .withNumbers(numbers)
            .withCategories(categories)
            .withWords(words)
            .withClasses(classes)
            .reportingTo(notes::add);
    try {
      Dataset data =
          task == null
              ? chosen.dataset(label)
              : task == Task.CLASSES ? chosen.classes(label) : chosen.numbers(label);
      show(data);
      notes.removeIf(note -> note.contains("\" is left out: it is "));
      return data;
    } finally {
      notes.forEach(TableOptions::print);
    }
  }

  private void show(Dataset data) {
    System.err.println(
        data.size()
            + " rows of "
            + data.inputSize()
            + " inputs, to predict "
            + (data.classNames().isEmpty()
                ? "a number"
                : "one of " + data.targetSize() + " classes")
            + (task == null ? " (--task changes that)." : "."));
    Map<String, String> columns = Table.describe(data);
    int width = Math.min(30, columns.keySet().stream().mapToInt(String::length).max().orElse(1));
    int place = 0;
    int hidden = 0;
    for (Map.Entry<String, String> column : columns.entrySet()) {
      if (++place > SHOWN && column.getValue().equals("numbers")) {
        hidden++;
      } else {
        System.err.printf(
            Locale.ROOT,
            "%4d  %-" + width + "s  %s%n",
            place,
            Training.oneLine(column.getKey()),
            column.getValue());
      }
    }
    if (hidden > 0) {
      System.err.println("      and " + hidden + " more columns of numbers");
    }
  }

  /** In UTF-8 and on one line each, whatever the locale and the class names. */
  private static void print(List<String> predictions) {
    PrintStream out =
        new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);
    predictions.forEach(prediction -> out.println(Training.oneLine(prediction)));
    out.flush();
  }
}
