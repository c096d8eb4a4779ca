package dev.synapt.processor.emit.text;

import java.util.regex.Pattern;

/** Breaks the lines of Java or C source that are too long to read. */
public final class Wrapping {
  /** No line is longer. */
  public static final int WIDTH = 140;

  /** A line that must be broken is broken to this width. */
  private static final int GOAL = 120;

  private static final Pattern STRING = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"");

  private Wrapping() {}

  /** The source with its long lines broken. */
  public static String wrap(String source) {
    StringBuilder text = new StringBuilder(source.length());
    source.lines().forEach(line -> wrap(line, text));
    return text.toString();
  }

  private static void wrap(String line, StringBuilder text) {
    String rest = line;
    if (line.length() > WIDTH) {
      String code = line.stripLeading();
      String indent = " ".repeat(line.length() - code.length());
      boolean comment = code.startsWith("//") || code.startsWith("*") || code.startsWith("/*");
      String prefix =
          indent
              + (!comment
                  ? "    "
                  : code.startsWith("//") ? "// " : code.startsWith("*") ? "* " : " * ");
      while (rest.length() > GOAL) {
        int at = comment ? rest.lastIndexOf(' ', GOAL) : place(rest, prefix.length());
        int space = rest.lastIndexOf(' ', GOAL);
        if (!comment
            && (at < 0 || at > WIDTH)
            && space > prefix.length() + 4
            && isQuoted(rest, space)) {
          text.append(rest, 0, space).append("\"\n");
          rest = prefix + "+ \"" + rest.substring(space);
          continue;
        }
        if (at <= prefix.length()) {
          break;
        }
        text.append(rest.substring(0, at).stripTrailing()).append('\n');
        rest = prefix + rest.substring(at).stripLeading();
      }
    }
    text.append(rest).append('\n');
  }

  private static boolean isQuoted(String line, int at) {
    return STRING
        .matcher(line)
        .results()
        .anyMatch(string -> string.start() < at && at < string.end());
  }

  /** The best place for a break: late in the line, and within few brackets. */
  private static int place(String line, int start) {
    int best = -1;
    int bestMerit = Integer.MIN_VALUE;
    int depth = 0;
    boolean quoted = false;
    for (int i = 1; i < line.length() - 1 && (i <= GOAL || best < 0); i++) {
      char before = line.charAt(i - 1);
      char c = line.charAt(i);
      if (quoted) {
        i += c == '\\' ? 1 : 0;
        quoted = c != '"';
        continue;
      }
      depth += before == '(' || before == '[' ? 1 : before == ')' || before == ']' ? -1 : 0;
      boolean afterComma = before == ',' || before == ';';
      boolean possible =
          (c == ' ' && (afterComma || before == '=' || "+-*?:&|".indexOf(line.charAt(i + 1)) >= 0))
              || (c == '.' && before == ')')
              || (before == '(' && c != ')');
      int merit = i - 20 * depth + (afterComma ? 10 : 0) - (line.startsWith(" * ", i) ? 20 : 0);
      if (possible && i > start + 4 && merit > bestMerit) {
        best = i;
        bestMerit = merit;
      }
      quoted = c == '"';
    }
    return best;
  }
}
