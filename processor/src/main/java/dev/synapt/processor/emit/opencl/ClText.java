package dev.synapt.processor.emit.opencl;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The last touches to a function's text: names that cannot clash, and lines of limited length. */
final class ClText {
  private static final int WIDTH = 140;

  /** A use as a variable of a word that Java leaves free, and that OpenCL C or its callers take. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "(?<![\\w$#])(auto|bool|complex|constant|extern|generic|global|half|imaginary|inline|kernel"
              + "|local|pipe|quad|register|signed|sizeof|struct|typedef|uchar|uint|ulong|uniform"
              + "|union|unsigned|ushort|abs|acos|asin|atan|barrier|ceil|clamp|cos|exp|fabs|floor"
              + "|fmod|log|max|min|noise|pow|rint|sin|sqrt|tan)"
              + "\\b(?!\\(| (const|float4?|int|long|void)\\b)");

  private static final Pattern WORD = Pattern.compile("(\\$?)([A-Za-z_]\\w*)");
  private static final Pattern COMMENT = Pattern.compile("//.*|/\\*.*?\\*/");

  private ClText() {}

  /**
   * Settles the names of a function. The printers' own variables start with a dollar sign, which
   * they lose here; one that the plan uses too gets an underscore.
   */
  static String settle(String text) {
    StringBuilder settled = new StringBuilder();
    Set<String> taken = new HashSet<>();
    WORD.matcher(COMMENT.matcher(text).replaceAll(""))
        .results()
        .filter(word -> word.group(1).isEmpty())
        .forEach(word -> taken.add(word.group(2)));
    Matcher comment = COMMENT.matcher(text);
    int from = 0;
    while (comment.find()) {
      settled.append(settle(text.substring(from, comment.start()), taken)).append(comment.group());
      from = comment.end();
    }
    return settled.append(settle(text.substring(from), taken)).toString();
  }

  private static String settle(String code, Set<String> taken) {
    return WORD.matcher(RESERVED.matcher(code).replaceAll("$1Value"))
        .replaceAll(
            word ->
                word.group(2) + (!word.group(1).isEmpty() && taken.contains(word.group(2)) ? "_" : ""));
  }

  /** A line of comment, in ASCII and with nothing that could continue it. */
  static String comment(String text) {
    return "// " + text.replaceAll("[^ -~]|[\\\\?](?=\\?)|\\\\", "_").strip() + "\n";
  }

  /** The text with each long line broken at a space, where the fewest brackets are open. */
  static String fold(String text) {
    StringBuilder folded = new StringBuilder();
    for (String whole : text.lines().toList()) {
      String line = whole;
      String indent = line.substring(0, line.length() - line.stripLeading().length());
      String next = indent + (line.startsWith("//", indent.length()) ? "//     " : "    ");
      while (line.length() > WIDTH) {
        int at = breakOf(line, next.length());
        if (at < 0) {
          break;
        }
        folded.append(line, 0, at).append('\n');
        line = next + line.substring(at + 1);
      }
      folded.append(line).append('\n');
    }
    return folded.toString();
  }

  private static int breakOf(String line, int indent) {
    int best = -1;
    int bestCost = Integer.MAX_VALUE;
    int depth = 0;
    for (int i = 0; i <= WIDTH && i + 1 < line.length(); i++) {
      char c = line.charAt(i);
      depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
      if (c == ' ' && i > indent) {
        boolean natural = line.charAt(i - 1) == ',' || "+-?:".indexOf(line.charAt(i + 1)) >= 0;
        int cost = 30 * depth + (natural ? 0 : 90) - i;
        if (cost <= bestCost) {
          best = i;
          bestCost = cost;
        }
      }
    }
    return best;
  }
}
