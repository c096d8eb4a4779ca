package dev.synapt.internal.table;

import dev.synapt.internal.table.Choices.Use;
import java.util.DoubleSummaryStatistics;
import java.util.regex.Pattern;

/**
 * What a column seems to hold.
 *
 * @param reason why it is of no use, where it is not
 */
record Guess(Use use, String reason) {
  static final String FREE_TEXT = "free text";
  static final String EMPTY = "empty";
  static final String MOSTLY_EMPTY = "mostly empty";
  static final String CONSTANT = "the same in every row";
  private static final String IDENTIFIER = "an identifier";

  /** Up to this many different values that repeat are taken as categories or classes. */
  private static final int FEW = 20;

  /** "id" as a word of its own, or glued to something that has one, as it is not in "covid". */
  private static final Pattern ID =
      Pattern.compile(
          "(.* )?(id|uuid|guid|identifier)( (no|nr|num|number|code|\\d+))?|id .*|id(no|nr|number)"
              + "|(.* )?([cpsu]|user|cust|customer|client|patient|passenger|person|member|student|employee|emp"
              + "|account|order|item|product|store|shop|movie|row|record|case|sample|subject|session"
              + "|transaction|trans|loan|policy|listing|device|obj|object|site|station|player|team"
              + "|game|company|school|household|respondent|participant|image|doc|event|group)id");

  private static final Pattern ROW_NUMBER =
      Pattern.compile(
          "#|index|idx|no|nr|key|row(no|number|names?)?|serial(no|number)?|unnamed\\d+");
  private static final Pattern AXIS =
      Pattern.compile("[xtn]\\d?|(time|step|hour|day|week|month|year|age|period)s?");
  private static final Pattern CLASS =
      Pattern.compile(".*(class|label|category|type|code|digit|species|cluster|group|kind|topic)");
  private static final Pattern SCORE =
      Pattern.compile(
          "(.* )?(\\w*(grade|score|rating|count)s?|marks?|points|stars|quality|age|price|amount|total|quantity"
              + "|qty|rings|years|days|g\\d)( .*)?|(n|num|number) .*");

  /** What an input column is good for. */
  static Guess ofInput(Survey survey, int column) {
    Profile profile = survey.profile(column);
    String name = Cells.nameKey(survey.sheet().name(column));
    if (profile.empty == profile.rows
        || (profile.missing == profile.rows && profile.texts.distinct() == 1)) {
      return unused(EMPTY);
    }
    if (profile.texts.distinct() == 1) {
      return unused(CONSTANT);
    }
    if (column == 0 && survey.sheet().heading.kind() == Heading.Kind.SHORT) {
      return unused(IDENTIFIER);
    }
    boolean id = ID.matcher(Cells.nameWords(survey.sheet().name(column))).matches();
    Declared declared = survey.sheet().declared(column);
    Use content = declared != null ? declared.use() : content(profile);
    boolean whole = content == Use.NUMBERS && survey.range(column).whole;
    boolean rowNumber =
        ROW_NUMBER.matcher(name).matches()
            || (column == 0 && survey.sheet().hasHeader() && !survey.sheet().isNamed(column));
    if (whole && rowNumber && profile.restartingCounter && profile.texts.distinct() > 2) {
      return unused(IDENTIFIER);
    }
    if (whole && !profile.texts.hasRepeats()) {
      boolean counts = profile.counter && profile.rows >= FEW && !AXIS.matcher(name).matches();
      if ((counts && survey.sheet().width() > 2) || rowNumber || id) {
        return unused(IDENTIFIER);
      }
    }
    boolean code = whole && declared == null && (profile.leadingZeros || id);
    if (declared != null
        && !declared.values().isEmpty()
        && profile.texts.hasRepeats()
        && declared.values().size() <= profile.rows / 2) {
      return new Guess(content, "");
    }
    return content == Use.CATEGORIES || code ? ofText(profile) : new Guess(content, "");
  }

  private static Guess ofText(Profile profile) {
    long filled = profile.rows - profile.empty;
    long distinct = profile.texts.distinct() - (profile.empty > 0 ? 1 : 0);
    boolean unique = distinct == filled && filled > 4;
    boolean prose = profile.spaces >= 2 * filled;
    if (unique || (distinct > (prose ? 4 : FEW) && distinct > filled / 2)) {
      return unused(prose ? FREE_TEXT : "different in most rows");
    }
    return 2 * profile.empty > profile.rows ? unused(MOSTLY_EMPTY) : new Guess(Use.CATEGORIES, "");
  }

  /**
   * Numbers, dates or categories. A few stray cells among numbers leave the column numeric, so that
   * they are reported; "2, 4, more" and codes like "113803, PC 17599" are text.
   */
  static Use content(Profile profile) {
    long present = profile.rows - profile.missing;
    long fitting = Math.max(profile.numbers(), profile.dates);
    long strays = present - fitting;
    int distinct = profile.texts.distinct();
    boolean levels = strays > 1 && distinct <= FEW && 2L * distinct <= present;
    boolean codes = 5 * strays >= present && profile.others.distinct() > 4;
    boolean mixedUnits = profile.numerals() == present && profile.numbers() * 4 >= present;
    if (fitting == 0 || levels || codes || (strays > fitting && !mixedUnits)) {
      return Use.CATEGORIES;
    }
    return profile.dates > profile.numbers() ? Use.DATES : Use.NUMBERS;
  }

  /** Whether a label column holds classes. */
  static boolean holdsClasses(Survey survey, int column) {
    Profile profile = survey.profile(column);
    Declared declared = survey.sheet().declared(column);
    if (declared != null) {
      return declared.use() != Use.NUMBERS;
    }
    if (content(profile) != Use.NUMBERS) {
      return true;
    }
    Profile.Range range = survey.range(column);
    if (!range.whole || profile.texts.overflowed()) {
      return false;
    }
    DoubleSummaryStatistics values = range.values;
    long distinct =
        profile.texts.categories().stream().filter(entry -> !Cells.isMissing(entry.name())).count();
    String words = Cells.nameWords(survey.sheet().name(column));
    boolean named = CLASS.matcher(words).matches() || ID.matcher(words).matches();
    boolean repeats = 2 * distinct <= values.getCount();
    if (distinct <= 2) {
      return true;
    }
    if (!named && SCORE.matcher(words).matches()) {
      return false;
    }
    boolean fromStart = values.getMin() == 0 || values.getMin() == 1;
    boolean indices = fromStart && values.getMax() - values.getMin() < distinct;
    if (indices
        && distinct < values.getCount()
        && (values.getMax() <= 10 || (distinct <= FEW && (named || words.equals("target"))))) {
      return true;
    }
    boolean codes = named || profile.leadingZeros;
    return repeats
        && (distinct <= 4
            || (fromStart && values.getMax() <= 10)
            || (codes && (distinct <= FEW || indices || profile.leadingZeros)));
  }

  private static Guess unused(String reason) {
    return new Guess(Use.NOTHING, reason);
  }
}
