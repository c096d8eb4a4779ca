package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.table.Choices;
import dev.synapt.internal.table.Choices.Use;
import dev.synapt.internal.table.Fitting;
import dev.synapt.internal.table.RowCoder;
import dev.synapt.internal.table.Sheet;
import dev.synapt.internal.table.Source;
import dev.synapt.internal.table.TableCoding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A table in CSV or other text, ARFF or Excel's .xlsx, as a spreadsheet or a program saved it. Its
 * format, encoding, separator, header and way of writing numbers and dates are found from its
 * content.
 *
 * <pre>{@code
 * Dataset train = Table.read(Path.of("flowers.csv")).without("picked by").classes("species");
 * Dataset test = Table.read(Path.of("more-flowers.csv")).like(train);
 * }</pre>
 *
 * <p>Numbers and dates are standardised, and text is one-hot coded. Identifiers, free text and
 * constant columns are left out, and {@link #reportingTo} tells which. A missing or ambiguous value
 * is an error that gives its line and column. Names of columns match in any letter case, and a
 * number such as "3" means a column by its place, from 1, unless one has that name.
 *
 * <p>A table is immutable. It streams its file, which may be far larger than the heap.
 */
public final class Table {
  private final Source source;
  private final Choices choices;

  private Table(Source source, Choices choices) {
    this.source = source;
    this.choices = choices;
  }

  /** Opens a file in UTF-8, UTF-16, UTF-32 or Windows-1252, alone or in gzip, zip or tar. */
  public static Table read(Path file) {
    return new Table(Source.open(file, null), Choices.DEFAULT);
  }

  /** Opens a file in this encoding, unless it starts with a byte-order mark. */
  public static Table read(Path file, Charset charset) {
    return new Table(Source.open(file, charset), Choices.DEFAULT);
  }

  /** Reads this sheet of a workbook, and not the first that holds a table. */
  public Table withSheet(String name) {
    return new Table(source.withSheet(name), choices);
  }

  /** Takes the first full row as the header, even if it looks like data. */
  public Table withHeader() {
    return new Table(source.withHeader(true), choices);
  }

  /** Takes the first full row as data. The columns are named "column 1", "column 2" and so on. */
  public Table withoutHeader() {
    return new Table(source.withHeader(false), choices);
  }

  /** The names of the columns. */
  public List<String> columns() {
    return source.sheet().names();
  }

  /** One column's text in each row, without the spaces around it. */
  public List<String> column(String name) {
    Sheet headed = source.sheet().headedBy(name);
    int column = headed.column(name);
    List<String> cells = new ArrayList<>();
    headed.forEachRow(row -> cells.add(row.cell(column)), choices);
    return List.copyOf(cells);
  }

  /** Leaves these columns out of the inputs. */
  public Table without(String... columns) {
    return new Table(source, choices.using(Use.NOTHING, columns));
  }

  /** Takes these columns as numbers, even if they look like identifiers or codes. */
  public Table withNumbers(String... columns) {
    return new Table(source, choices.using(Use.NUMBERS, columns));
  }

  /** One-hot codes these columns, even if they hold numbers, as postcodes do. */
  public Table withCategories(String... columns) {
    return new Table(source, choices.using(Use.CATEGORIES, columns));
  }

  /** Takes these columns as free text, with one input for each of their commonest words. */
  public Table withWords(String... columns) {
    return new Table(source, choices.using(Use.WORDS, columns));
  }

  /** Takes these labels as classes, although they look missing, as "NA" for North America does. */
  public Table withClasses(String... names) {
    return new Table(source, choices.withClasses(names));
  }

  /** Settles whether {@code 1.234} and {@code 1,234} have a decimal point or a decimal comma. */
  public Table withDecimalMark(char mark) {
    return new Table(source, choices.withDecimalMark(mark));
  }

  /** Settles whether {@code 01/02/2024} is in February (true) or in January (false). */
  public Table withDayFirst(boolean dayFirst) {
    return new Table(source, choices.withDayFirst(dayFirst));
  }

  /**
   * Accepts missing values. A number becomes its column's mean, with an extra input that marks the
   * gap. Empty text is a category, and an unknown one is none. Training leaves out rows that have
   * no label.
   */
  public Table fillingMissing() {
    return new Table(source, choices.filling());
  }

  /**
   * Passes on a line of text for each decision made, such as to leave a column out. Without this,
   * rows that are left out are logged as warnings to the {@link System.Logger} dev.synapt.data.
   */
  public Table reportingTo(Consumer<String> notes) {
    return new Table(source, choices.reportingTo(notes));
  }

  /** The rows, with the label column's values as classes, in alphabetical or numerical order. */
  public Dataset classes(String label) {
    return fit(label, Fitting.Task.CLASSES);
  }

  /** The rows, with the label column's numbers as standardised targets. */
  public Dataset numbers(String label) {
    return fit(label, Fitting.Task.NUMBERS);
  }

  /**
   * {@link #classes} if the label column holds text or a few whole numbers that repeat and are no
   * scores, else {@link #numbers}. The result has class names only in the first case.
   */
  public Dataset dataset(String label) {
    return fit(label, Fitting.Task.EITHER);
  }

  /**
   * The rows, with the columns, coding, preprocessing and classes of a table read earlier. Where
   * this file leaves a doubt, such as about its decimal mark, it is read as that one was.
   */
  public Dataset like(Dataset train) {
    return train
        .preprocessing()
        .applyTo(store(RowCoder.following(source, choices, codingOf(train), true)));
  }

  /**
   * Reads every row as a model trained on that data would, so that a fault shows before training.
   *
   * @return the number of rows to predict
   */
  public long checkInputs(Dataset train) {
    long[] rows = {0};
    forEachInput(codingOf(train), input -> rows[0]++);
    return rows[0];
  }

  /**
   * For each column of the table that a data set was read from, in order, a few words that say what
   * it was taken as, or why it was left out.
   */
  public static Map<String, String> describe(Dataset data) {
    return codingOf(data).roles();
  }

  private static TableCoding codingOf(Dataset data) {
    if (data.preprocessing().coding() instanceof TableCoding coding) {
      return coding;
    }
    throw new IllegalArgumentException("The data set to follow was not read from a table.");
  }

  /** Passes on each row's raw input, in an array that is used again. */
  void forEachInput(TableCoding coding, Consumer<float[]> action) {
    RowCoder.following(source, choices, coding, false)
        .forEachRow((input, label) -> action.accept(input));
  }

  Source source() {
    return source;
  }

  Choices choices() {
    return choices;
  }

  private Dataset fit(String label, Fitting.Task task) {
    RowCoder coder = Fitting.fit(source.sheet().headedBy(label), choices, label, task);
    Dataset raw = store(coder);
    Rescale standard = Moments.ofInputs(raw, raw.inputSize()).standardise();
    coder.coding().inputsToLeave().forEach(input -> standard.scale()[input] = 1);
    Preprocessing steps = Preprocessing.of(standard);
    boolean regression = coder.coding().target() != null;
    return (regression ? steps.then(Preprocessing.standardiseTargets(raw)) : steps).applyTo(raw);
  }

  /** Writes each row's inputs and label as floats to a temporary file. */
  private Dataset store(RowCoder coder) {
    TableCoding coding = coder.coding();
    int size = coding.size();
    ByteBuffer record =
        ByteBuffer.allocate((size + 1) * Float.BYTES).order(ByteOrder.nativeOrder());
    Bytes bytes;
    try {
      bytes =
          Bytes.spool(
              out ->
                  coder.forEachRow(
                      (input, label) -> {
                        record.asFloatBuffer().put(input).put(label);
                        try {
                          out.write(record.array());
                        } catch (IOException e) {
                          throw BadFile.of("The temporary copy of " + source.file(), e);
                        }
                      }));
    } catch (IOException e) {
      throw BadFile.of("The temporary copy of " + source.file(), e);
    }
    int stride = record.capacity();
    int count = Math.toIntExact(bytes.length() / stride);
    Rows inputs = new Rows(bytes, NumberType.F32, record.order(), 0, stride, size);
    Rows labels = new Rows(bytes, NumberType.F32, record.order(), stride - Float.BYTES, stride, 1);
    int[] shape = {size};
    if (coding.target() != null) {
      return new PairedDataset(inputs, labels, count, shape, coding);
    }
    float[] label = new float[1];
    int[] classes = new int[count];
    for (int row = 0; row < count; row++) {
      labels.read(row, label, 0);
      classes[row] = (int) label[0];
    }
    Labels named = new Labels(classes, coding.classNames());
    return new StoredDataset(List.of(inputs), new int[] {0}, named, shape, coding);
  }
}
