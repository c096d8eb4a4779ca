package dev.synapt.internal.table;

import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.table.Heading.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table's named columns and its rows of text, which are read afresh on each pass. */
public final class Sheet {
  private static final List<UnaryOperator<String>> SPELLINGS =
      List.of(name -> name, Cells::caseKey, Cells::nameKey);
  private static final Pattern PLACE = Pattern.compile("(?i)(?:column ?|#)?(\\d{1,6})");
  private static final int SEVERAL = -1;

  final Head head;
  final Headers headers;
  final Heading heading;

  private final Source source;
  private final @Nullable Text text;
  private final List<String> names = new ArrayList<>();

  /** Whether the names are those of the training file, given to the columns by their places. */
  private final boolean borrowed;

  /** For each way to compare names, from strict to loose, the column that each name means. */
  private final List<Map<String, Integer>> lookups = new ArrayList<>();

  Sheet(Source source, @Nullable Text text, Head head) {
    this(source, text, head, new Headers(head).find(source.header), false);
  }

  private Sheet(Source source, @Nullable Text text, Head head, Heading heading, boolean borrowed) {
    this.source = source;
    this.text = text;
    this.head = head;
    this.headers = new Headers(head);
    this.heading = heading;
    this.borrowed = borrowed;
    Map<String, Integer> seen = new HashMap<>();
    for (int column = 0; column < heading.names().size(); column++) {
      String name = isNamed(column) ? heading.names().get(column) : "column " + (column + 1);
      int repeat = seen.merge(name, 1, Integer::sum);
      names.add(repeat == 1 ? name : name + " (" + repeat + ")");
    }
    for (UnaryOperator<String> spelling : SPELLINGS) {
      Map<String, Integer> lookup = new HashMap<>();
      for (int column = 0; column < names.size(); column++) {
        lookup.merge(spelling.apply(names.get(column)), column, (a, b) -> SEVERAL);
      }
      lookups.add(lookup);
    }
  }

  private Sheet under(Heading other) {
    return new Sheet(source, text, head, other, false);
  }

  /** This sheet, or if its header lacks the name, the one under a nearby row that has it. */
  public Sheet headedBy(String name) {
    if (find(name) != null
        || PLACE.matcher(name).matches()
        || Boolean.FALSE.equals(source.header)) {
      return this;
    }
    Heading other = headers.with(name);
    if (other != null) {
      return under(other);
    }
    Row first = firstRow();
    if (text != null
        && separator() == ' '
        && Cells.nameKey(String.join(" ", head.rows.get(0).cells())).equals(Cells.nameKey(name))) {
      return new Sheet(source, text, Splitting.oneColumn(text));
    }
    int named = hasHeader() ? -1 : inFirstRow(name);
    return named >= 0 && !first.hasNumber(named) && !headers.recurs(first, named)
        ? under(Heading.of(first, Kind.DOUBTFUL))
        : this;
  }

  /**
   * The sheet that has the columns that a model needs, by name or else by place.
   *
   * @param label the column that the file may lack
   */
  Sheet matching(@Nullable Layout trained, List<String> needed, String label) {
    boolean guessed = source.header == null && head.records.declared(0) == null;
    Sheet sheet = this;
    if (trained == null || trained.header()) {
      sheet = hasAll(needed) ? this : headedBy(needed.get(0));
      if (!sheet.hasHeader() && guessed) {
        Sheet headed = under(Heading.of(firstRow(), Kind.CERTAIN));
        sheet = trained == null || headed.hasAll(needed) ? headed : sheet;
      }
      if (trained == null || sheet.hasHeader()) {
        return sheet;
      }
    } else if (hasHeader() && hasAll(needed)) {
      return this;
    } else if (guessed && (heading.kind() == Kind.LIKELY || heading.kind() == Kind.DOUBTFUL)) {
      sheet = under(headers.find(false));
    }
    return sheet.byPlace(trained.columns().stream().map(Layout.Column::name).toList(), label);
  }

  private Sheet byPlace(List<String> trained, String label) {
    List<String> kept = new ArrayList<>(trained);
    if (width() == trained.size() - 1 && head.width() != trained.size()) {
      kept.remove(label);
    }
    if (kept.size() != width() && kept.size() != head.width()) {
      throw BadFile.of(
          file(),
          "its columns must be matched by place, as it or the training file has no header. But it has "
              + width()
              + ", and training had "
              + trained.size()
              + " with the label.");
    }
    return new Sheet(source, text, head, new Heading(kept, heading.line(), heading.kind()), true);
  }

  private boolean hasAll(List<String> needed) {
    return needed.stream().allMatch(name -> find(name) != null);
  }

  private Row firstRow() {
    return head.rows.stream()
        .filter(row -> row.line() > heading.line())
        .findFirst()
        .orElse(head.rows.get(0));
  }

  private int inFirstRow(String name) {
    Row first = firstRow();
    int[] found =
        IntStream.range(0, width())
            .filter(c -> Cells.caseKey(first.cell(c)).equals(Cells.caseKey(name)))
            .toArray();
    return found.length == 1 ? found[0] : -1;
  }

  /** The file. */
  public Path file() {
    return source.file();
  }

  /** The columns' names, made up where the header has none and numbered where it repeats one. */
  public List<String> names() {
    return List.copyOf(names);
  }

  /**
   * The column that a user means: by its name, else by its place from 1, else by its first cell.
   */
  public int column(String name) {
    Matcher place = PLACE.matcher(name);
    if (find(name) != null) {
      return named(name);
    }
    if (place.matches()) {
      int column = Integer.parseInt(place.group(1)) - 1;
      return column >= 0 && column < width() ? column : named(name);
    }
    return !hasHeader() && inFirstRow(name) >= 0 ? inFirstRow(name) : named(name);
  }

  /** The column of that name, in the closest spelling that there is. */
  int named(String name) {
    Integer column = find(name);
    if (column != null && column != SEVERAL) {
      return column;
    }
    String problem =
        (column == null ? "no column is named " : "several columns are named like ")
            + Cells.quote(name)
            + ". ";
    problem +=
        hasHeader()
            ? "The header, on line " + heading.line() + ", has " + Cells.quote(names) + "."
            : "It has no header, so name a column by its place, from 1 to "
                + width()
                + ", or say that line "
                + firstRow().line()
                + " is one (Table.withHeader).";
    if (head.records instanceof Worksheet sheet && sheet.all.size() > 1) {
      problem +=
          " That is the sheet "
              + Cells.quote(sheet.name)
              + " of "
              + Cells.quote(sheet.all)
              + "; name another (Table.withSheet).";
    } else if (width() == 1 && text != null) {
      problem += " Columns are parted by commas, semicolons, tabs, bars or spaces.";
    }
    throw BadFile.of(file(), problem);
  }

  /** Passes on the rows of data: no titles, headers, empty rows, comments or closing totals. */
  void forEachRow(Consumer<Row> action) {
    read(action);
  }

  /** Also tells how the file was read, and of every row that is left out. */
  public void forEachRow(Consumer<Row> action, Choices choices) {
    Consumer<String> warnings = warning -> choices.warn(file(), warning);
    if (!source.content.entry().isEmpty()) {
      choices.note("The table is " + Cells.quote(source.content.entry()) + " in the archive.");
    }
    if (text != null && text.charset().equals(Text.WINDOWS)) {
      choices.note("The text is read as Windows-1252.");
    }
    if (head.records instanceof Worksheet sheet) {
      if (sheet.all.size() > 1) {
        choices.note(
            "The sheet is " + Cells.quote(sheet.name) + ", of " + Cells.quote(sheet.all) + ".");
      }
      sheet.warnings.forEach(warnings);
    }
    reportHeading(choices, warnings);
    read(action).report(warnings);
  }

  private void reportHeading(Choices choices, Consumer<String> warnings) {
    List<Row> above =
        head.rows.stream()
            .filter(row -> row.line() < heading.line() + (hasHeader() ? 0 : 1) && !row.isComment())
            .toList();
    if (!above.isEmpty()) {
      long first = above.get(0).line();
      String note =
          (above.size() == 1
                  ? "Line " + first + " is"
                  : "Lines " + first + " to " + above.get(above.size() - 1).line() + " are")
              + " left out, as standing above the "
              + (hasHeader() ? "header on line " + heading.line() : "first full row")
              + ".";
      boolean data =
          above.stream().anyMatch(row -> headers.hasNumbers(row) || row.extent() == width());
      (data ? warnings : (Consumer<String>) choices::note).accept(note);
    }
    if (borrowed) {
      choices.note("Columns are matched with the training file's by their places.");
    } else if (!hasHeader() && source.header == null) {
      choices.note(
          "Line "
              + firstRow().line()
              + " is taken as data, so there is no header (Table.withHeader).");
    }
    if (heading.kind() == Kind.DOUBTFUL) {
      warnings.accept(
          "Line "
              + heading.line()
              + " is taken as the header, though it has numbers (Table.withoutHeader).");
    } else if (heading.kind() == Kind.SHORT) {
      choices.note(
          "The header is one cell short, so the first cell of each row is taken as its name.");
    }
  }

  private Body read(Consumer<Row> action) {
    Body body = new Body(this, action);
    try {
      head.records.read(body);
    } catch (IOException e) {
      throw BadFile.of(file(), e);
    }
    return body;
  }

  Layout layout(List<Layout.Column> columns, boolean fill) {
    boolean shown =
        text == null
            || text.charset().equals(Text.WINDOWS)
            || text.charset().name().startsWith("UTF");
    return new Layout(
        columns,
        hasHeader(),
        separator() == ',' || separator() == ';' ? String.valueOf(separator()) : "",
        text == null || shown ? "" : text.charset().name(),
        head.records instanceof Worksheet sheet ? sheet.name : "",
        fill);
  }

  int width() {
    return names.size();
  }

  String name(int column) {
    return names.get(column);
  }

  boolean hasHeader() {
    return heading.kind() != Kind.ABSENT;
  }

  boolean isNamed(int column) {
    return !heading.names().get(column).isEmpty();
  }

  char separator() {
    return head.records.separator();
  }

  @Nullable Declared declared(int column) {
    return head.records.declared(column);
  }

  UncheckedIOException problem(Row row, int column, String problem) {
    return problem(row.line(), column, problem);
  }

  UncheckedIOException problem(long line, int column, String problem) {
    String place = "line " + line + ", column " + (column + 1);
    return BadFile.of(file(), place + " (" + Cells.quote(names.get(column)) + "): " + problem);
  }

  /** The column of that name, or −1. */
  int indexOf(String name) {
    Integer column = find(name);
    return column == null ? -1 : column;
  }

  private @Nullable Integer find(String name) {
    Integer column = null;
    for (int i = 0; column == null && i < SPELLINGS.size(); i++) {
      column = lookups.get(i).get(SPELLINGS.get(i).apply(name));
    }
    return column;
  }
}
