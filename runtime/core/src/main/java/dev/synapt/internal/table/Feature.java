package dev.synapt.internal.table;

import dev.synapt.internal.data.Json;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How one column becomes some of a net's inputs. */
public abstract sealed class Feature {
  /** The column's name in the table that was fitted. */
  final String column;

  private Feature(String column) {
    this.column = column;
  }

  /** The number of inputs. */
  abstract int size();

  /** How many of them, from the first, should be standardised. The rest are of unit size. */
  abstract int measures();

  /** Writes the inputs for one cell into an array of zeros. */
  abstract void write(Survey survey, Row row, int index, float[] into, int offset);

  abstract Map<String, Object> toJson();

  /** Its kind, in a few words for the user. */
  abstract String describe();

  static Feature fromJson(Json json) {
    String column = json.get("column").text();
    String kind = json.get("kind").text();
    return switch (kind) {
      case "number" ->
          new Quantity(
              column,
              json.get("unit").text(),
              json.get("origin").number(),
              json.get("step").number(),
              json.get("mean").number(),
              json.get("gaps").flag());
      case "date" ->
          new Date(
              column, json.get("mean").number(), json.get("timed").flag(), json.get("gaps").flag());
      case "category" -> new Category(column, json.get("values").texts(), json.get("other").flag());
      case "words" -> new Words(column, json.get("values").texts());
      default -> throw new IllegalArgumentException("\"" + kind + "\" is no kind of column");
    };
  }

  /**
   * A number {@code x} as {@code (x − origin) / step}, which differs from {@code x} only where a
   * float could not tell the column's values apart. With gaps, a second input marks a missing one.
   */
  public static final class Quantity extends Feature {
    private final String unit;
    private final double origin;
    private final double step;
    private final double mean;
    private final boolean gaps;

    Quantity(String column, String unit, double origin, double step, double mean, boolean gaps) {
      super(column);
      this.unit = unit;
      this.origin = origin;
      this.step = step;
      this.mean = mean;
      this.gaps = gaps;
    }

    /** The number that a coded value stands for. */
    public double restore(double coded) {
      return coded * step + origin;
    }

    /** The coded value, which is NaN if the cell is missing. */
    float read(Survey survey, Row row, int index) {
      float coded = (float) ((survey.number(row, index, unit) - origin) / step);
      if (Float.isInfinite(coded)) {
        throw survey.sheet().problem(row, index, Cells.quote(row.cell(index)) + " is too large.");
      }
      return coded;
    }

    @Override
    int size() {
      return gaps ? 2 : 1;
    }

    @Override
    int measures() {
      return 1;
    }

    @Override
    void write(Survey survey, Row row, int index, float[] into, int offset) {
      float coded = read(survey, row, index);
      into[offset] = Float.isNaN(coded) ? (float) ((mean - origin) / step) : coded;
      if (gaps && Float.isNaN(coded)) {
        into[offset + 1] = 1;
      }
    }

    @Override
    String describe() {
      return "numbers" + (unit.isEmpty() ? "" : " in " + unit) + (gaps ? ", with gaps" : "");
    }

    @Override
    Map<String, Object> toJson() {
      return Map.of(
          "kind", "number", "column", column, "unit", unit, "origin", origin, "step", step, "mean",
          mean, "gaps", gaps);
    }
  }

  /**
   * Days from the mean date, then a sine and a cosine of the year, the week and, if timed, the day.
   */
  static final class Date extends Feature {
    private static final double[] PERIODS = {365.2425, 7, 1};

    private final double mean;
    private final boolean timed;
    private final boolean gaps;

    Date(String column, double mean, boolean timed, boolean gaps) {
      super(column);
      this.mean = mean;
      this.timed = timed;
      this.gaps = gaps;
    }

    @Override
    int size() {
      return (timed ? 7 : 5) + (gaps ? 1 : 0);
    }

    @Override
    int measures() {
      return 1;
    }

    @Override
    void write(Survey survey, Row row, int index, float[] into, int offset) {
      double days = survey.date(row, index);
      if (!Double.isNaN(days)) {
        into[offset] = (float) (days - mean);
        for (int i = 0; i < (timed ? 3 : 2); i++) {
          double angle = 2 * Math.PI * (days % PERIODS[i]) / PERIODS[i];
          into[offset + 1 + 2 * i] = (float) StrictMath.sin(angle);
          into[offset + 2 + 2 * i] = (float) StrictMath.cos(angle);
        }
      } else if (gaps) {
        into[offset + size() - 1] = 1;
      }
    }

    @Override
    String describe() {
      return (timed ? "dates with times" : "dates") + (gaps ? ", with gaps" : "");
    }

    @Override
    Map<String, Object> toJson() {
      return Map.of("kind", "date", "column", column, "mean", mean, "timed", timed, "gaps", gaps);
    }
  }

  /** One input for each value, and if there were too many, one more for all others. */
  static final class Category extends Feature {
    final List<String> values;
    private final boolean other;
    private final Map<String, Integer> byKey = new HashMap<>();
    private final Map<String, Integer> byName = new HashMap<>();

    Category(String column, List<String> values, boolean other) {
      super(column);
      this.values = values;
      this.other = other;
      for (int i = 0; i < values.size(); i++) {
        byKey.put(Cells.categoryKey(values.get(i)), i);
        byName.put(values.get(i), i);
      }
    }

    /** A value's place, or −1. */
    int indexOf(String cell) {
      Integer exact = byName.get(cell);
      return exact != null ? exact : byKey.getOrDefault(Cells.categoryKey(cell), -1);
    }

    String unknown(String cell) {
      return Cells.quote(cell)
          + " was not in the training data, which has "
          + Cells.quote(values)
          + ".";
    }

    @Override
    int size() {
      return values.size() + (other ? 1 : 0);
    }

    @Override
    int measures() {
      return 0;
    }

    @Override
    void write(Survey survey, Row row, int index, float[] into, int offset) {
      String cell = row.cell(index);
      int place = indexOf(cell);
      if (cell.isEmpty()) {
        survey.missing(row, index);
      }
      if (place >= 0 || other) {
        into[offset + (place >= 0 ? place : values.size())] = 1;
      } else if (!survey.choices().fill()) {
        String repair = " Correct it, or take it as missing (Table.fillingMissing).";
        throw survey.sheet().problem(row, index, unknown(cell) + repair);
      } else {
        survey.unknown[index] += cell.isEmpty() ? 0 : 1;
      }
    }

    @Override
    String describe() {
      return values.size() + " categories" + (other ? ", and one for the rest" : "");
    }

    @Override
    Map<String, Object> toJson() {
      return Map.of("kind", "category", "column", column, "values", values, "other", other);
    }
  }

  /** One input for each word of a vocabulary, which is 1 if the text has that word. */
  static final class Words extends Feature {
    private final String[] sorted;

    Words(String column, List<String> vocabulary) {
      super(column);
      this.sorted = vocabulary.stream().sorted().toArray(String[]::new);
    }

    @Override
    int size() {
      return sorted.length;
    }

    @Override
    int measures() {
      return 0;
    }

    @Override
    void write(Survey survey, Row row, int index, float[] into, int offset) {
      for (String word : Cells.words(row.cell(index))) {
        int place = Arrays.binarySearch(sorted, word);
        if (place >= 0) {
          into[offset + place] = 1;
        }
      }
    }

    @Override
    String describe() {
      return "free text, by " + sorted.length + " words";
    }

    @Override
    Map<String, Object> toJson() {
      return Map.of("kind", "words", "column", column, "values", List.of(sorted));
    }
  }
}
