package dev.synapt.internal.table;

import dev.synapt.internal.data.Warnings;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled about a table. What is null or absent is found from the content.
 *
 * @param classes labels that are classes although they look missing
 */
public record Choices(
    Map<String, Use> uses,
    Set<String> classes,
    @Nullable Boolean decimalComma,
    @Nullable Boolean dayFirst,
    boolean fill,
    @Nullable Consumer<String> notes) {
  /** Settles nothing. */
  public static final Choices DEFAULT = new Choices(Map.of(), Set.of(), null, null, false, null);

  /** What a column is taken as. */
  public enum Use {
    NOTHING,
    NUMBERS,
    DATES,
    CATEGORIES,
    WORDS
  }

  /** With a use for these columns. */
  public Choices using(Use use, String... columns) {
    Map<String, Use> more = new LinkedHashMap<>(uses);
    for (String column : columns) {
      more.put(column, use);
    }
    return new Choices(
        Collections.unmodifiableMap(more), classes, decimalComma, dayFirst, fill, notes);
  }

  /** With a decimal point or comma. */
  public Choices withDecimalMark(char mark) {
    if (mark != '.' && mark != ',') {
      throw new IllegalArgumentException("The decimal mark is '.' or ',', not '" + mark + "'.");
    }
    return new Choices(uses, classes, mark == ',', dayFirst, fill, notes);
  }

  /** With an order of day and month. */
  public Choices withDayFirst(boolean first) {
    return new Choices(uses, classes, decimalComma, first, fill, notes);
  }

  /** With missing values accepted. */
  public Choices filling() {
    return new Choices(uses, classes, decimalComma, dayFirst, true, notes);
  }

  /** With another receiver of notes. */
  public Choices reportingTo(Consumer<String> receiver) {
    return new Choices(uses, classes, decimalComma, dayFirst, fill, receiver);
  }

  /** With more labels that are classes. */
  public Choices withClasses(String... names) {
    Set<String> more = new HashSet<>(classes);
    Collections.addAll(more, names);
    return new Choices(uses, Set.copyOf(more), decimalComma, dayFirst, fill, notes);
  }

  /** Tells of a decision, if anyone has asked. */
  public void note(String note) {
    if (notes != null) {
      notes.accept(note);
    }
  }

  /** Tells of something that the user must hear, such as a row that is left out. */
  void warn(Path file, String warning) {
    if (notes != null) {
      notes.accept(warning);
    } else {
      Warnings.log(file, warning);
    }
  }
}
