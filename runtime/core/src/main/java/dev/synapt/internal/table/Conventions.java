package dev.synapt.internal.table;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How each column writes numbers and dates. The user's word comes first, then the column's own
 * cells, then other columns where they differ from training, then training. Null means doubt.
 */
final class Conventions {
  private final Profile[] profiles;
  private final Layout.@Nullable Column[] trained;
  private final @Nullable Boolean[] commas;
  private final @Nullable Boolean[] dayFirst;
  private final char separator;

  /** Whether the separator had to settle any number. */
  private final boolean anyAmbiguous;

  Conventions(Sheet sheet, Choices choices, Profile[] profiles, @Nullable Layout layout) {
    this.profiles = profiles;
    separator = sheet.separator();
    anyAmbiguous = Arrays.stream(profiles).anyMatch(p -> p.ambiguous && p.isMostlyNumbersOrDates());
    trained = new Layout.Column[profiles.length];
    if (layout != null) {
      for (Layout.Column column : layout.columns()) {
        int index = sheet.indexOf(column.name());
        if (index >= 0) {
          trained[index] = column;
        }
      }
    }
    commas = settle(choices.decimalComma(), this::showsComma, Layout.Column::decimalComma);
    dayFirst = settle(choices.dayFirst(), this::showsDayFirst, Layout.Column::dayFirst);
    boolean resaved =
        layout != null
            && (separator == ',' || separator == ';')
            && !layout.separator().equals(String.valueOf(separator));
    for (int column = 0;
        resaved && choices.decimalComma() == null && column < commas.length;
        column++) {
      if (showsComma(column) == null && suitsSeparator(column)) {
        commas[column] = separator == ';';
      }
    }
  }

  @Nullable Boolean decimalComma(int column) {
    return commas[column];
  }

  @Nullable Boolean dayFirst(int column) {
    return dayFirst[column];
  }

  /** What to save of a column, so that its cells would be read in the same way without the rest. */
  Layout.Column describe(int column, String name, String unused) {
    Profile profile = profiles[column];
    Boolean comma = commas[column];
    if (separator == Records.TYPED && profile.commaOnly == 0) {
      comma = null;
    } else if (comma == null && anyAmbiguous) {
      comma = separator == ';';
    }
    return new Layout.Column(
        name,
        unused,
        profile.numerals() == 0 ? null : comma,
        profile.dates == 0 ? null : dayFirst[column],
        comma == null ? 0 : profile.range(comma).largest());
  }

  private @Nullable Boolean showsComma(int column) {
    Profile profile = profiles[column];
    return profile.commaOnly + profile.pointOnly == 0
        ? null
        : profile.commaOnly > profile.pointOnly;
  }

  private @Nullable Boolean showsDayFirst(int column) {
    Profile profile = profiles[column];
    return profile.dayFirstOnly + profile.monthFirstOnly == 0
        ? null
        : profile.dayFirstOnly > profile.monthFirstOnly;
  }

  private @Nullable Boolean[] settle(
      @Nullable Boolean chosen,
      IntFunction<@Nullable Boolean> shown,
      Function<Layout.Column, @Nullable Boolean> learnt) {
    @Nullable Boolean[] before = new Boolean[profiles.length];
    boolean anyYes = false;
    boolean anyNo = false;
    boolean changed = false;
    for (int column = 0; column < profiles.length; column++) {
      Layout.Column known = trained[column];
      before[column] = known == null ? null : learnt.apply(known);
      Boolean own = shown.apply(column);
      if (own != null && profiles[column].isMostlyNumbersOrDates()) {
        anyYes |= own;
        anyNo |= !own;
        changed |= !own.equals(before[column]);
      }
    }
    Boolean others = anyYes == anyNo ? null : Boolean.valueOf(anyYes);
    @Nullable Boolean[] settled = new Boolean[profiles.length];
    for (int column = 0; column < profiles.length; column++) {
      Boolean own = chosen != null ? chosen : shown.apply(column);
      boolean follow = before[column] != null && (others == null || !changed);
      settled[column] = own != null ? own : follow ? before[column] : others;
    }
    return settled;
  }

  /**
   * A file with another separator may have been saved in another country. It was, if the mark that
   * goes with its separator gives numbers nearer in size to those of training.
   */
  private boolean suitsSeparator(int column) {
    Layout.Column known = trained[column];
    if (known == null
        || known.decimalComma() == null
        || !known.decimalComma().equals(commas[column])) {
      return false;
    }
    double suited = profiles[column].range(separator == ';').largest();
    double other = profiles[column].range(separator != ';').largest();
    return Math.abs(Math.log(suited / known.largest()))
        < Math.abs(Math.log(other / known.largest()));
  }
}
