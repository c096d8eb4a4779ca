package dev.synapt.processor.emit.opencl;

import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Makes names and comments safe in OpenCL C. */
final class ClText {
  /** Words that Java leaves free, and that OpenCL C or its callers take. */
  private static final Set<String> RESERVED =
      Set.of(
          ("auto bool complex constant extern generic global half imaginary inline kernel local pipe"
                  + " quad register signed sizeof struct typedef uchar uint ulong uniform union"
                  + " unsigned ushort abs acos asin atan barrier ceil clamp cos exp fabs floor fmod"
                  + " log max min noise pow rint sin sqrt tan")
              .split(" ", -1));

  /** What follows such a word where it has its own meaning, and is no variable. */
  private static final Pattern OWN_USE = Pattern.compile("\\(| (const|float4?|int|long|void)\\b");

  /** A comment, or else a word with the sign before it. */
  private static final Pattern TOKEN = Pattern.compile("([$#]?)([A-Za-z_]\\w*+)|//.*+|/\\*.*?\\*/");

  private ClText() {}

  /**
   * Settles the names of a function. The printers' own variables start with a dollar sign, which
   * they lose here; one that the plan uses too gets an underscore.
   */
  static String settle(String text) {
    List<MatchResult> words =
        TOKEN.matcher(text).results().filter(token -> token.start(2) >= 0).toList();
    Set<String> taken = words.stream().map(MatchResult::group).collect(Collectors.toSet());
    Matcher ownUse = OWN_USE.matcher(text);
    StringBuilder settled = new StringBuilder();
    int from = 0;
    for (MatchResult word : words) {
      String name = word.group();
      if (name.startsWith("$")) {
        name = word.group(2) + (taken.contains(word.group(2)) ? "_" : "");
      } else if (RESERVED.contains(name) && !ownUse.region(word.end(), text.length()).lookingAt()) {
        name += "Value";
      }
      settled.append(text, from, word.start()).append(name);
      from = word.end();
    }
    return settled.append(text, from, text.length()).toString();
  }

  /** A line of comment, in ASCII and with nothing that could continue it. */
  static String comment(String text) {
    return "// " + text.replaceAll("[^ -~]|[\\\\?](?=\\?)|\\\\", "_").strip() + "\n";
  }
}
