package dev.synapt.internal.report;

import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Evaluation.Task;
import dev.synapt.History;
import dev.synapt.Model;
import dev.synapt.data.Matching;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.report.Chart.Axis;
import dev.synapt.internal.report.Chart.Mark;
import dev.synapt.internal.report.Chart.Scale;
import dev.synapt.internal.spec.NetSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses what a training report shows. */
public final class TrainingPage {
  private static final int PREDICTIONS = 500;
  private static final int PLOTTED_OUTPUTS = 3;

  /**
   * Beyond this many classes, as in a vocabulary, tables of them fill the heap and tell nothing.
   */
  private static final int TABULATED_CLASSES = 2000;

  private final Model model;
  private final NetSpec net;
  private final History history;
  private final @Nullable Dataset data;
  private final @Nullable Evaluation evaluation;
  private final @Nullable ConfusionFigure confusion;

  /** Evaluates the model on the data, unless the history has done that. */
  public TrainingPage(Model model, History history, @Nullable Dataset data) {
    this.model = model;
    this.net = ModelState.of(model).spec();
    this.history = history;
    this.data = data == null ? null : Matching.to(model).apply(data);
    evaluation =
        history.validation().orElseGet(() -> data == null ? null : Evaluation.of(model, data));
    if (data != null && evaluation != null && data.size() != evaluation.size()) {
      throw new IllegalArgumentException(
          "The report was given "
              + data.size()
              + " samples, but the trainer validated on "
              + evaluation.size()
              + ". Give both the same data.");
    }
    long[][] counts =
        evaluation == null || evaluation.classNames().size() > TABULATED_CLASSES
            ? new long[0][]
            : evaluation.confusion();
    confusion =
        evaluation == null || counts.length == 0
            ? null
            : new ConfusionFigure(evaluation.classNames(), counts);
  }

  /** The confusion matrix as a file of its own, if there is one. */
  public Optional<String> confusionSvg() {
    return Optional.ofNullable(confusion)
        .filter(ConfusionFigure::drawable)
        .map(figure -> figure.svg().markup() + "\n");
  }

  /** The whole page. */
  public String render(String title, Map<String, String> notes) {
    Page page = new Page(title, status()).live(history.status() == History.Status.RUNNING);
    addHeadlines(page);
    NetDiagram.addTo(page, net);
    List<Chart> curves = Curves.of(history.epochs());
    if (!curves.isEmpty()) {
      page.section(
          "Training",
          "Training figures are averaged over each epoch's batches, while the weights change.",
          Chart.row(curves));
    }
    if (evaluation != null) {
      addEvaluation(page, evaluation);
    }
    List<Integer> shape = data == null ? net.inputShape() : Galleries.inputShape(net, data);
    if (data != null && evaluation != null) {
      Galleries.addMistakes(page, evaluation, data.raw(), shape);
    }
    Galleries.addFilters(page, model, net, shape);
    return page.section("Settings", "", settings(notes)).render();
  }

  private String status() {
    String done = Text.count(history.epochs().isEmpty() ? 0 : history.last().epoch());
    String progress = "epoch " + done + " of " + Text.count(history.plannedEpochs());
    return switch (history.status()) {
      case RUNNING -> "Training has finished " + progress + ". This page reloads itself.";
      case COMPLETED -> "Trained for " + done + (done.equals("1") ? " epoch." : " epochs.");
      case STOPPED -> "Stopped after " + progress + ".";
      case STOPPED_EARLY ->
          "Stopped early, after "
              + progress
              + history.best().map(best -> ", with the weights of epoch " + best.epoch()).orElse("")
              + ".";
    };
  }

  private void addHeadlines(Page page) {
    if (evaluation != null) {
      if (evaluation.task() != Task.NUMBERS) {
        page.headline("Validation accuracy", Text.percent(evaluation.accuracy()));
      } else if (data != null) {
        addError(page, evaluation, data.preprocessing().targets().orElse(null));
      }
      page.headline("Validation loss", Text.number(evaluation.loss()));
      if (byPosition(evaluation)) {
        page.headline("Validation loss a position", Text.number(evaluation.lossPerCase()));
      }
    }
    if (!history.epochs().isEmpty()) {
      page.headline("Training loss", Text.number(history.last().trainLoss()));
      page.headline("Time", Text.duration(history.seconds()));
    }
    if (Double.isFinite(history.samplesPerSecond())) {
      page.headline("Samples a second", Text.count(Math.round(history.samplesPerSecond())));
    }
    page.headline("Parameters", Text.count(NetDiagram.parameters(net.tensors())));
  }

  private static boolean byPosition(Evaluation evaluation) {
    return evaluation.task() == Task.CLASSES && evaluation.cases() != evaluation.size();
  }

  /** Several standardised targets have no one unit to go back to. */
  private static void addError(Page page, Evaluation evaluation, @Nullable Rescale targets) {
    double error = evaluation.rootMeanSquaredError();
    if (targets != null && targets.scale().length > 1) {
      page.headline("RMS error, standardised", Text.number(error));
    } else {
      page.headline("RMS error", Text.number(targets == null ? error : error / targets.scale()[0]));
    }
  }

  private void addEvaluation(Page page, Evaluation result) {
    String positions = byPosition(result) ? Text.count(result.cases()) + " positions of " : "";
    String samples = "On " + positions + Text.count(result.size()) + " validation samples. ";
    if (confusion != null) {
      page.section(
          "Confusion matrix",
          samples
              + (confusion.drawable()
                  ? "A cell counts the "
                      + (byPosition(result) ? "positions" : "samples")
                      + " of its column's class that were given its row's."
                      + " The “all” column shows each class's precision and the “all” row its"
                      + " recall, with the share of errors beneath."
                  : "There are too many classes to draw, so these are its largest errors."),
          confusion.section());
    }
    if (result.task() == Task.LABELS || confusion != null && !confusion.drawable()) {
      page.section("Precision and recall", samples, precisionAndRecall(result));
    }
    if (result.task() == Task.NUMBERS
        && data != null
        && net.outputSize() <= PLOTTED_OUTPUTS
        && !net.output().settings().containsKey("length")) {
      page.section(
          "Predictions",
          "Each point is a validation sample. A perfect net would put all of them on the line.",
          Chart.row(predictions(data)));
    }
  }

  private static Html precisionAndRecall(Evaluation result) {
    List<String> names = result.classNames();
    return Html.table(
        List.of("Name", "Precision", "Recall"),
        IntStream.range(0, names.size())
            .mapToObj(
                i ->
                    List.of(
                        names.get(i),
                        Text.percent(result.precision(i)),
                        Text.percent(result.recall(i))))
            .toList(),
        2);
  }

  private List<Chart> predictions(Dataset samples) {
    int count = Math.min(PREDICTIONS, samples.size());
    int outputs = net.outputSize();
    double[][] actual = new double[outputs][count];
    double[][] predicted = new double[outputs][count];
    float[] input = new float[samples.inputSize()];
    float[] target = new float[outputs];
    Rescale units = samples.preprocessing().targets().orElse(null);
    for (int i = 0; i < count; i++) {
      int sample = (int) ((long) i * samples.size() / count);
      samples.input(sample, input, 0);
      samples.target(sample, target, 0);
      float[] output = model.predict(input);
      for (int k = 0; k < outputs; k++) {
        actual[k][i] = inRawUnits(target, k, units);
        predicted[k][i] = inRawUnits(output, k, units);
      }
    }
    List<Chart> charts = new ArrayList<>();
    for (int k = 0; k < outputs; k++) {
      charts.add(
          new Chart(
                  outputs == 1 ? "Predicted against true" : "Output " + k,
                  new Axis("true", Scale.LINEAR),
                  new Axis("predicted", Scale.LINEAR))
              .series("samples", Mark.DOTS, actual[k], predicted[k])
              .series("exact", Mark.NONE, actual[k], actual[k]));
    }
    return charts;
  }

  private static double inRawUnits(float[] values, int k, @Nullable Rescale units) {
    return units == null ? values[k] : (double) values[k] / units.scale()[k] + units.centre()[k];
  }

  private Html settings(Map<String, String> notes) {
    Map<String, String> settings = new LinkedHashMap<>(history.settings());
    settings.put("loss", net.loss().name().toLowerCase(Locale.ROOT));
    settings.put("seed", Long.toString(history.seed()));
    settings.put("back end", history.backend().name().toLowerCase(Locale.ROOT));
    settings.put("threads", Integer.toString(history.threads()));
    settings.put("Java", Runtime.version().toString());
    settings.putAll(notes);
    return Html.of(
        "<dl class=\"settings\">%s</dl>",
        Html.join(
            settings.entrySet().stream()
                .map(e -> Html.of("<div><dt>%s</dt><dd>%s</dd></div>", e.getKey(), e.getValue()))
                .toList()));
  }
}
