package dev.synapt.internal.table;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies a coding to the rows of one file, whose columns it matches by name. */
public final class RowCoder {
  private final Survey survey;
  private final TableCoding coding;
  private final int[] columns;

  /** The label's column, or −1 if it is not read. */
  private final int label;

  /** Whether the file is another than the one that was fitted. */
  private final boolean further;

  private long unlabelled;

  /** Receives coded rows. */
  public interface Receiver {
    /** The array is used again. The label is a class's index or a coded number. */
    void accept(float[] input, float label);
  }

  RowCoder(Survey survey, TableCoding coding, boolean labelled, boolean further) {
    this.survey = survey;
    this.coding = coding;
    this.further = further;
    Sheet sheet = survey.sheet();
    this.columns = coding.inputs().stream().mapToInt(input -> sheet.named(input.column)).toArray();
    this.label = labelled ? sheet.named(coding.labelName()) : -1;
  }

  /** For a further table, with its labels or to predict. */
  public static RowCoder following(
      Source source, Choices choices, TableCoding coding, boolean labelled) {
    Survey survey =
        new Survey(matching(source, coding, labelled), choices, column -> 0, coding.layout());
    if (labelled) {
      survey.requireRows();
    }
    return new RowCoder(survey, coding, labelled, true);
  }

  private static Sheet matching(Source source, TableCoding coding, boolean labelled) {
    Stream<String> inputs = coding.inputs().stream().map(input -> input.column);
    List<String> needed =
        (labelled ? Stream.concat(Stream.of(coding.labelName()), inputs) : inputs).toList();
    return source.sheet(coding.layout()).matching(coding.layout(), needed, coding.labelName());
  }

  /**
   * Passes on the names of the columns that tell a table's rows apart, and then each row's cells in
   * them. They are those that the model does not read, but for any that training found to be empty
   * or constant. A table that has none gets its rows numbered.
   */
  public static void forEachIdentity(
      Source source, TableCoding coding, Consumer<List<String>> action) {
    Sheet sheet = matching(source, coding, false);
    Set<Integer> others = new HashSet<>(Set.of(sheet.indexOf(coding.labelName())));
    coding.inputs().forEach(input -> others.add(sheet.indexOf(input.column)));
    Layout layout = coding.layout();
    if (layout != null) {
      layout.columns().stream()
          .filter(
              column ->
                  Set.of(Guess.EMPTY, Guess.MOSTLY_EMPTY, Guess.CONSTANT).contains(column.unused()))
          .forEach(column -> others.add(sheet.indexOf(column.name())));
    }
    List<Integer> own =
        IntStream.range(0, sheet.width()).boxed().filter(c -> !others.contains(c)).toList();
    action.accept(own.isEmpty() ? List.of("row") : own.stream().map(sheet::name).toList());
    long[] count = {0};
    sheet.forEachRow(
        row ->
            action.accept(
                own.isEmpty()
                    ? List.of(Long.toString(++count[0]))
                    : own.stream().map(row::cell).toList()));
  }

  /** The coding that it applies. */
  public TableCoding coding() {
    return coding;
  }

  /** Codes each row in turn. Where gaps are accepted, it passes over rows that lack their label. */
  public void forEachRow(Receiver receiver) {
    float[] input = new float[coding.size()];
    List<Feature> features = coding.inputs();
    survey
        .sheet()
        .forEachRow(
            row -> {
              Arrays.fill(input, 0);
              for (int i = 0, offset = 0; i < columns.length; offset += features.get(i++).size()) {
                features.get(i).write(survey, row, columns[i], input, offset);
              }
              float value = label < 0 ? 0 : label(row);
              if (!Float.isNaN(value)) {
                receiver.accept(input, value);
              }
            });
    Sheet sheet = survey.sheet();
    for (int column : further ? columns : new int[0]) {
      if (survey.unknown[column] > 0) {
        survey
            .choices()
            .warn(
                sheet.file(),
                "Column "
                    + Cells.quote(sheet.name(column))
                    + " has a missing or unknown value in "
                    + rows(survey.unknown[column])
                    + ".");
      }
    }
    if (unlabelled > 0) {
      survey
          .choices()
          .warn(
              sheet.file(),
              "The label is missing in " + rows(unlabelled) + ", left out for that reason.");
    }
  }

  private static String rows(long count) {
    return count + (count == 1 ? " row" : " rows");
  }

  private float label(Row row) {
    String cell = row.cell(label);
    int index = coding.label() instanceof Feature.Category classes ? classes.indexOf(cell) : -1;
    if (index >= 0) {
      return index;
    }
    if (Cells.isMissing(cell)) {
      if (survey.choices().fill()) {
        unlabelled++;
        return Float.NaN;
      }
      String repair = "Fill it in, or leave such rows out of training (Table.fillingMissing).";
      String shown = cell.isEmpty() ? "" : " (" + Cells.quote(cell) + ")";
      boolean mayBeClass = !cell.isEmpty() && coding.target() == null && !further;
      throw survey
          .sheet()
          .problem(
              row,
              label,
              "the label is missing"
                  + shown
                  + ". "
                  + repair
                  + (mayBeClass ? " If it is a class, say so (Table.withClasses)." : ""));
    }
    if (coding.label() instanceof Feature.Category classes) {
      throw survey.sheet().problem(row, label, classes.unknown(cell));
    }
    return ((Feature.Quantity) coding.label()).read(survey, row, label);
  }
}
