package dev.synapt.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.synapt.Dataset;
import dev.synapt.History;
import dev.synapt.Model;
import dev.synapt.TrainingListener;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.file.AtomicFile;
import dev.synapt.internal.report.HistoryCsv;
import dev.synapt.internal.report.TrainingPage;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes {@code report.html}, {@code history.csv} and, for a classifier, {@code confusion.svg} into
 * a folder. The page needs no network to be read, and no display to be written.
 *
 * <p>As a listener, it is refreshed after each epoch, and an open page reloads itself:
 *
 * <pre>{@code
 * Trainer.of(net).validation(test).listener(Report.of(net, test, Path.of("out"))).fit(train);
 * }</pre>
 *
 * <p>Or write it once, afterwards: {@code Report.of(net, test, folder).write(history)}.
 */
public final class Report implements TrainingListener {
  private static final int MANY_EPOCHS = 200;
  private static final long PAUSE = TimeUnit.SECONDS.toNanos(1);

  private final Model model;
  private final @Nullable Dataset validation;
  private final Path folder;
  private final Map<String, String> notes = new LinkedHashMap<>();
  private String title;
  private long lastWritten = System.nanoTime() - PAUSE;

  private Report(Model model, @Nullable Dataset validation, Path folder) {
    this.model = model;
    this.validation = validation;
    this.folder = Objects.requireNonNull(folder, "folder");
    this.title = ModelState.of(model).spec().name();
  }

  /** A report that shows no samples. */
  public static Report of(Model model, Path folder) {
    return new Report(model, null, folder);
  }

  /** A report that also shows samples from the data that the trainer validates on. */
  public static Report of(Model model, Dataset validation, Path folder) {
    return new Report(model, Objects.requireNonNull(validation, "validation"), folder);
  }

  /** Sets the page's heading. The default is the network's name. */
  public Report title(String title) {
    this.title = Objects.requireNonNull(title, "title");
    return this;
  }

  /** Adds an entry to the settings shown, such as where the data came from. */
  public Report note(String name, String value) {
    notes.put(Objects.requireNonNull(name, "name"), Objects.requireNonNull(value, "value"));
    return this;
  }

  /**
   * Writes the files, each in one step, and makes the folder if it is missing.
   *
   * @return the page's path
   * @throws java.io.UncheckedIOException if a file cannot be written
   */
  public Path write(History history) {
    TrainingPage page = new TrainingPage(model, history, validation);
    write("history.csv", HistoryCsv.of(history));
    page.confusionSvg().ifPresent(svg -> write("confusion.svg", svg));
    Path file = write("report.html", page.render(title, notes));
    lastWritten = System.nanoTime();
    return file;
  }

  private Path write(String name, String text) {
    Path file = folder.resolve(name);
    AtomicFile.write(file, out -> out.write(text.getBytes(UTF_8)));
    return file;
  }

  /** Writes the files; in a run of over 200 epochs, at most once a second. */
  @Override
  public void onEpoch(History history) {
    if (history.plannedEpochs() <= MANY_EPOCHS || System.nanoTime() - lastWritten >= PAUSE) {
      write(history);
    }
  }

  /** Writes the files for the model's final weights. */
  @Override
  public void onEnd(History history) {
    write(history);
  }
}
