package dev.synapt.processor.emit.opencl;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes names and comments safe in OpenCL C. */
final class ClText {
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
                word.group(2)
                    + (!word.group(1).isEmpty() && taken.contains(word.group(2)) ? "_" : ""));
  }

  /** A line of comment, in ASCII and with nothing that could continue it. */
  static String comment(String text) {
    return "// " + text.replaceAll("[^ -~]|[\\\\?](?=\\?)|\\\\", "_").strip() + "\n";
  }
}
