package dev.synapt.internal.table;

import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.table.Choices.Use;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Works out a table's coding from its content and the user's choices. */
public final class Fitting {
  private static final int MAX_CATEGORIES = 256;
  private static final int MAX_WORDS = 2_000;

  /** The different texts that are remembered: in one column, and in all columns together. */
  private static final int COLUMN_ROOM = 20_000;

  private static final int TABLE_ROOM = 400_000;

  private final Survey survey;
  private final Sheet sheet;

  /** Why each column that is left out is so. */
  private final Map<Integer, String> reasons = new HashMap<>();

  /** What the label column holds. */
  public enum Task {
    CLASSES,
    NUMBERS,
    EITHER
  }

  private Fitting(Survey survey) {
    this.survey = survey;
    this.sheet = survey.sheet();
  }

  /** Returns a coder for the rows that it was fitted on. */
  public static RowCoder fit(Sheet sheet, Choices choices, String labelName, Task task) {
    int label = sheet.column(labelName);
    Map<Integer, Use> chosen = new HashMap<>();
    choices.uses().forEach((name, use) -> chosen.put(sheet.column(name), use));
    int room = Math.min(COLUMN_ROOM, TABLE_ROOM / sheet.width());
    Survey survey = new Survey(sheet, choices, c -> c == label ? Labels.MAX_CLASSES : room, null);
    survey.requireRows();
    Fitting fitting = new Fitting(survey);
    Feature target =
        fitting.label(label, chosen.get(label) == Use.CATEGORIES ? Task.CLASSES : task);
    List<Feature> inputs = fitting.inputs(label, chosen);
    Layout layout = survey.layout(column -> fitting.reasons.getOrDefault(column, ""));
    return new RowCoder(survey, new TableCoding(inputs, target, layout), true, false);
  }

  private List<Feature> inputs(int label, Map<Integer, Use> chosen) {
    Map<Integer, Guess> guesses = new TreeMap<>();
    for (int column = 0; column < sheet.width(); column++) {
      Use use = chosen.get(column);
      if (column != label && use != Use.NOTHING) {
        guesses.put(column, use == null ? Guess.ofInput(survey, column) : new Guess(use, ""));
      } else if (column != label) {
        reasons.put(column, "not wanted");
      }
    }
    // Beside real measurements, words are mostly noise. Without any, they are all that there is.
    boolean onlyText =
        guesses.values().stream().allMatch(g -> g.use() == Use.NOTHING || g.use() == Use.DATES);
    List<Feature> inputs = new ArrayList<>();
    List<String> unused = new ArrayList<>();
    guesses.forEach(
        (column, guess) -> {
          switch (onlyText && guess.reason().equals(Guess.FREE_TEXT) ? Use.WORDS : guess.use()) {
            case NUMBERS -> inputs.add(quantity(column));
            case DATES -> inputs.add(date(column));
            case CATEGORIES -> inputs.add(category(column));
            case WORDS -> inputs.add(words(column));
            case NOTHING -> {
              unused.add(Cells.quote(sheet.name(column)) + " is " + guess.reason());
              reasons.put(column, guess.reason());
              note(column, "is left out: it is " + guess.reason() + ".");
            }
          }
        });
    if (inputs.stream().mapToInt(Feature::size).sum() == 0) {
      String why = String.join("; ", unused.subList(0, Math.min(10, unused.size())));
      throw BadFile.of(
          sheet.file(),
          "it has no column to learn from" + (why.isEmpty() ? "." : ": " + why + "."));
    }
    return List.copyOf(inputs);
  }

  private Feature label(int column, Task task) {
    Profile profile = survey.profile(column);
    String name = Cells.quote(sheet.name(column));
    if (profile.missing == profile.rows
        && profile.texts.categories().stream()
            .allMatch(entry -> isMissingClass(column, entry.name()))) {
      throw BadFile.of(sheet.file(), "the label column " + name + " has no values.");
    }
    if (task == Task.NUMBERS || (task == Task.EITHER && !Guess.holdsClasses(survey, column))) {
      return quantity(column);
    }
    if (profile.texts.overflowed()) {
      throw BadFile.of(
          sheet.file(), name + " has over " + Labels.MAX_CLASSES + " classes, the limit.");
    }
    List<String> declared = declaredValues(column);
    if (declared.size() > 1 && declared.size() <= Labels.MAX_CLASSES) {
      return new Feature.Category(sheet.name(column), declared, false);
    }
    boolean numeric = isNumeric(profile);
    List<Tally.Entry> classes =
        categories(column).stream()
            .filter(entry -> !isMissingClass(column, entry.name()))
            .sorted(
                Comparator.comparingDouble(
                        (Tally.Entry entry) -> numeric ? magnitude(entry.name()) : 0)
                    .thenComparing(Tally.Entry::key))
            .toList();
    if (classes.size() < 2) {
      throw BadFile.of(sheet.file(), "the label column " + name + " has only one class.");
    }
    if (task == Task.EITHER && classes.size() > 50 && classes.size() > 0.9 * profile.rows) {
      throw BadFile.of(
          sheet.file(),
          "the label column " + name + " is different in nearly every row, and is not a number.");
    }
    return new Feature.Category(
        sheet.name(column), classes.stream().map(Tally.Entry::name).toList(), false);
  }

  private static boolean isNumeric(Profile profile) {
    return profile.numerals() > 0 && profile.numerals() + profile.missing == profile.rows;
  }

  private boolean isMissingClass(int column, String cell) {
    Profile profile = survey.profile(column);
    if (survey.choices().classes().contains(cell) && !cell.isEmpty()) {
      return false;
    }
    // A dash beside a plus is its opposite.
    boolean sign = cell.matches("[-–]+") && (profile.texts.has("+") || profile.texts.has("++"));
    return isNumeric(profile) ? Cells.isMissing(cell) : Cells.isMissingClass(cell) && !sign;
  }

  private List<String> declaredValues(int column) {
    Declared declared = sheet.declared(column);
    return declared == null ? List.of() : declared.values();
  }

  private static double magnitude(String text) {
    Numeral numeral = Numeral.parse(text);
    return numeral == null ? 0 : numeral.value(Double.isNaN(numeral.point()));
  }

  private Feature quantity(int column) {
    DoubleSummaryStatistics values = survey.range(column).values;
    double spread = values.getCount() == 0 ? 0 : values.getMax() / 2 - values.getMin() / 2;
    double mean = Double.isFinite(values.getAverage()) ? values.getAverage() : 0;
    double origin = Math.abs(mean) > 1_000 * spread ? mean : 0;
    double step = spread > 1e30 || (spread > 0 && spread < 1e-30) ? spread : 1;
    return new Feature.Quantity(
        sheet.name(column), survey.profile(column).unit(), origin, step, mean, gaps(column));
  }

  private Feature date(int column) {
    DoubleSummaryStatistics days = new DoubleSummaryStatistics();
    sheet.forEachRow(
        row -> {
          double day = survey.date(row, column);
          if (!Double.isNaN(day)) {
            days.accept(day);
          }
        });
    return new Feature.Date(
        sheet.name(column), days.getAverage(), survey.profile(column).timed, gaps(column));
  }

  private boolean gaps(int column) {
    long missing = survey.profile(column).missing;
    if (missing > 0 && survey.choices().fill()) {
      note(column, "lacks " + missing + (missing == 1 ? " value." : " values."));
    }
    return missing > 0;
  }

  private Feature category(int column) {
    Profile profile = survey.profile(column);
    List<String> declared = declaredValues(column);
    if (!declared.isEmpty() && declared.size() <= MAX_CATEGORIES) {
      Stream<String> gap = profile.empty > 0 ? Stream.of("") : Stream.empty();
      return new Feature.Category(
          sheet.name(column), Stream.concat(declared.stream(), gap).toList(), false);
    }
    List<Tally.Entry> all = categories(column);
    boolean other = all.size() > MAX_CATEGORIES || profile.texts.overflowed();
    if (other) {
      note(column, "has many values, so all but the commonest count as one.");
    } else if (profile.numerals() > 0) {
      note(
          column,
          "is taken as categories: "
              + Cells.quote(all.stream().map(Tally.Entry::name).toList())
              + ".");
    }
    List<String> values =
        all.stream()
            .limit(MAX_CATEGORIES)
            .sorted(Comparator.comparing(Tally.Entry::key))
            .map(Tally.Entry::name)
            .toList();
    return new Feature.Category(sheet.name(column), values, other);
  }

  private List<Tally.Entry> categories(int column) {
    List<Tally.Entry> categories = survey.profile(column).texts.categories();
    List<String> merged =
        categories.stream().filter(entry -> entry.spellings() > 1).map(Tally.Entry::name).toList();
    if (!merged.isEmpty()) {
      note(column, "has several spellings of " + Cells.quote(merged) + ", which count as one.");
    }
    return categories;
  }

  private Feature words(int column) {
    Tally words = new Tally(TABLE_ROOM / 2);
    sheet.forEachRow(row -> Cells.words(row.cell(column)).forEach(words::add));
    List<String> vocabulary =
        words.categories().stream()
            .filter(word -> word.count() > 1)
            .limit(MAX_WORDS)
            .map(Tally.Entry::name)
            .toList();
    note(column, "is free text, coded by its " + vocabulary.size() + " commonest words.");
    return new Feature.Words(sheet.name(column), vocabulary);
  }

  private void note(int column, String text) {
    survey.choices().note("Column " + Cells.quote(sheet.name(column)) + " " + text);
  }
}
