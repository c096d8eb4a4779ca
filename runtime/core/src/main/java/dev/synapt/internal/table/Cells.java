package dev.synapt.internal.table;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** When two cells' texts mean the same. */
public final class Cells {
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "?", "??", "???", "-", "--", "–",
          "—", ".", "\\n", "<na>", "nat", "missing", "n.a", "n/d", "(null)", "[null]", "<null>",
          "(blank)");
  private static final Pattern ERROR = Pattern.compile("#[A-Z/0]+[!?]|#N/A|#NV");
  private static final Pattern SPACES = Pattern.compile("\\s+");
  private static final Pattern NOT_WORD = Pattern.compile("[^\\p{L}\\p{M}\\p{N}]+");
  private static final Pattern WHOLE = Pattern.compile("\\+?0*(\\d{1,30}?)(?:[.,]0{1,2})?");
  private static final Pattern CLASS_NAMES = Pattern.compile("(?i:none|nil)|Na|Nan|[Nn]at|NAT");
  private static final Pattern WORD_START =
      Pattern.compile("(?<=[\\p{Ll}\\d])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})");
  private static final Pattern RULE = Pattern.compile("[-=_+:| ]*+|```\\w*");
  private static final int SHOWN = 60;

  private Cells() {}

  /** Without the spaces, control characters and byte-order marks around it. */
  static String trim(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isPadding(cell.charAt(start))) {
      start++;
    }
    while (start < end && isPadding(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  private static boolean isPadding(char c) {
    return c <= ' ' || Character.isSpaceChar(c) || c == '\ufeff' || c == '\u200b';
  }

  /** With full-width forms, no-break spaces and separate accents in their usual form. */
  static String plain(String cell) {
    return Normalizer.normalize(cell, Normalizer.Form.NFKC);
  }

  /** Whether a cell says that a number or a date is not there. */
  static boolean isMissing(String cell) {
    return cell.length() <= 8
        && (MISSING.contains(cell.toLowerCase(Locale.ROOT))
            || (cell.startsWith("#") && ERROR.matcher(cell).matches()));
  }

  /** Whether text is a drawn line, as under a header, or the fence of a block of code. */
  static boolean isRule(String text) {
    return RULE.matcher(text).matches()
        && (text.contains("---")
            || text.contains("===")
            || text.contains("___")
            || text.contains("```"));
  }

  /** Whether a cell says that a class is not known. "None" is a class like any other. */
  public static boolean isMissingClass(String cell) {
    return isMissing(cell) && !CLASS_NAMES.matcher(cell).matches();
  }

  /**
   * Equal for copies of a header, whose first cell may keep its quotes behind a byte-order mark.
   */
  static String cellKey(String cell) {
    return caseKey(cell.replace("\"", ""));
  }

  static List<String> rowKey(Row row) {
    return row.cells().stream().limit(row.extent()).map(Cells::cellKey).toList();
  }

  /** The words of {@code customerID} or {@code customer_id}, in lower case and with spaces. */
  static String nameWords(String name) {
    String parted = WORD_START.matcher(plain(name)).replaceAll(" ");
    return NOT_WORD.matcher(parted).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
  }

  /**
   * Equal for spellings of one category. Letter case counts only in codes of one or two letters,
   * such as "a" and "A". A closing full stop does not count, and 7, 07 and 7.0 are one.
   */
  static String categoryKey(String cell) {
    String key = SPACES.matcher(plain(cell)).replaceAll(" ").replace('’', '\'').replace('–', '-');
    var whole = WHOLE.matcher(key);
    if (whole.matches()) {
      return whole.group(1);
    }
    key = key.length() > 3 && key.endsWith(".") ? key.substring(0, key.length() - 1) : key;
    return key.length() > 2 || key.equalsIgnoreCase("no") ? key.toLowerCase(Locale.ROOT) : key;
  }

  /** Equal for {@code Sepal Length}, {@code sepal_length} and {@code sepalLength}. */
  static String nameKey(String name) {
    String key = NOT_WORD.matcher(caseKey(name)).replaceAll("");
    return key.isEmpty() ? name : key;
  }

  /** Equal in any letter case, even for ß and SS. */
  static String caseKey(String name) {
    return plain(trim(name)).toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }

  /** The different words of a text, in lower case. */
  static List<String> words(String cell) {
    return Arrays.stream(NOT_WORD.split(caseKey(cell)))
        .filter(word -> !word.isEmpty() && word.length() <= SHOWN)
        .distinct()
        .toList();
  }

  /** In quotes, on one line, and short enough for a message. */
  static String quote(String cell) {
    String shown = cell.length() > SHOWN ? cell.substring(0, SHOWN) + "…" : cell;
    return '"' + shown.replaceAll("\\p{Cc}", " ") + '"';
  }

  /** The first few, in quotes. */
  static String quote(List<String> cells) {
    List<String> shown = cells.stream().limit(30).map(Cells::quote).toList();
    return String.join(", ", shown) + (shown.size() < cells.size() ? ", …" : "");
  }
}
