package dev.synapt.data;

import dev.synapt.internal.data.CsvText;
import dev.synapt.internal.table.RowCoder;
import dev.synapt.internal.table.TableCoding;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Predictions as text: each row's identifying cells, its prediction and, for a class, its
 * probability.
 *
 * <pre>{@code
 * Predictions.of(Predictor.of(net), Table.read(Path.of("new.csv"))).writeCsv(System.out);
 * }</pre>
 */
public final class Predictions {
  private static final MathContext DIGITS = new MathContext(6, RoundingMode.HALF_EVEN);

  private final Identities identities;
  private final List<String> answers;
  private final float[] probabilities;
  private final boolean classes;

  /** Passes on the identifying columns' names, and then each row's cells in them. */
  private interface Identities {
    void forEach(Consumer<List<String>> action);
  }

  private Predictions(
      Identities identities, List<String> answers, float[] probabilities, boolean classes) {
    this.identities = identities;
    this.answers = answers;
    this.probabilities = probabilities;
    this.classes = classes;
  }

  /**
   * Predicts each row of a table. The columns that the model does not read identify it, or if there
   * are none its number.
   */
  public static Predictions of(Predictor predictor, Table table) {
    return predictor.ask(reading -> of(reading, table));
  }

  private static Predictions of(Reading reading, Table table) {
    TableCoding coding = reading.tableCoding();
    Identities identities = action -> RowCoder.forEachIdentity(table.source(), coding, action);
    if (coding.target() != null) {
      return new Predictions(identities, written(reading.predict(table)), new float[0], false);
    }
    List<Prediction.Guess> best = new ArrayList<>();
    table.forEachInput(coding, raw -> best.add(reading.classify(raw).best()));
    return of(identities, best);
  }

  /**
   * Classifies image files, which their paths identify. One error names all that are unreadable.
   */
  public static Predictions of(Predictor predictor, List<Path> images) {
    List<Path> files = List.copyOf(images);
    List<Prediction.Guess> best = new ArrayList<>();
    List<String> broken = new ArrayList<>();
    for (int i = 0; i < files.size() && broken.size() < 20; i++) {
      try {
        best.add(predictor.classify(files.get(i)).best());
      } catch (UncheckedIOException e) {
        broken.add(e.getMessage());
      }
    }
    if (!broken.isEmpty()) {
      String message = "Remove or repair what cannot be read:\n" + String.join("\n", broken);
      throw new UncheckedIOException(message, new IOException(message));
    }
    return of(
        action ->
            Stream.concat(Stream.of("file"), files.stream().map(Path::toString))
                .map(List::of)
                .forEach(action),
        best);
  }

  private static Predictions of(Identities identities, List<Prediction.Guess> best) {
    float[] probabilities = new float[best.size()];
    for (int row = 0; row < probabilities.length; row++) {
      probabilities[row] = best.get(row).probability();
    }
    return new Predictions(
        identities, best.stream().map(Prediction.Guess::name).toList(), probabilities, true);
  }

  /** Each row's class, or its number without the digits that are only rounding. */
  public List<String> answers() {
    return answers;
  }

  /**
   * Writes a header and a line for each row. Text that a spreadsheet would run gets an apostrophe.
   */
  public void writeCsv(Appendable out) {
    int[] row = {-1};
    identities.forEach(
        identity -> {
          List<String> cells = new ArrayList<>(identity);
          if (row[0] < 0) {
            cells.add(unused("prediction", identity));
          } else {
            cells.add(answers.get(row[0]));
          }
          if (classes) {
            cells.add(
                row[0] < 0
                    ? unused("probability", identity)
                    : plain(new BigDecimal(probabilities[row[0]], DIGITS)));
          }
          row[0]++;
          try {
            out.append(
                cells.stream().map(CsvText::cell).collect(Collectors.joining(",", "", "\n")));
          } catch (IOException e) {
            throw new UncheckedIOException("Cannot write the predictions (" + e + ").", e);
          }
        });
  }

  private static String unused(String name, List<String> taken) {
    return taken.contains(name) ? unused("new " + name, taken) : name;
  }

  /** Rounded to a millionth of their spread, which is all that a float holds. */
  private static List<String> written(double[] numbers) {
    DoubleSummaryStatistics all = Arrays.stream(numbers).summaryStatistics();
    if (!Double.isFinite(all.getAverage())) {
      throw new IllegalStateException("The model predicts a number that is not finite.");
    }
    double spread =
        all.getMax() > all.getMin() ? all.getMax() - all.getMin() : Math.abs(all.getMax());
    int decimals = spread > 0 && numbers.length > 0 ? 6 - (int) Math.floor(Math.log10(spread)) : 0;
    return Arrays.stream(numbers)
        .mapToObj(
            number -> plain(BigDecimal.valueOf(number).setScale(decimals, RoundingMode.HALF_EVEN)))
        .toList();
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }
}
