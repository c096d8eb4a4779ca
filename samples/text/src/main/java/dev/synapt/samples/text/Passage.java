package dev.synapt.samples.text;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A stretch of a file that the model can read at once.
 *
 * @param line where it starts, counted from 1
 */
record Passage(Path file, int line, String text) {
  private static final Pattern LINE_END = Pattern.compile("\r\n?|\n");

  /** A paragraph of one short line and no closing mark is a heading, and joins the next. */
  private static final Pattern HEADING = Pattern.compile(".{0,60}[^.!?。\"”\n]");

  private static final Pattern PARAGRAPH_END = Pattern.compile("\n[\\h\n]*\n");

  /** The places to cut, best first: after a sentence, a line, a word or any character. */
  private static final List<Pattern> CUTS =
      Stream.of("[.!?]\\s|[。！？]", "\n", "\\s", "(?s).").map(Pattern::compile).toList();

  /** A file's paragraphs, of which any that does not fit is halved until it does. */
  static List<Passage> in(Path file, String content, Predicate<String> fits) {
    String text = LINE_END.matcher(content).replaceAll("\n");
    List<String> parts = new ArrayList<>();
    int start = 0;
    for (Matcher end = PARAGRAPH_END.matcher(text); end.find(); ) {
      if (!HEADING.matcher(text.substring(start, end.start()).strip()).matches()) {
        halve(text.substring(start, end.end()), fits, parts);
        start = end.end();
      }
    }
    halve(text.substring(start), fits, parts);

    List<Passage> passages = new ArrayList<>();
    int line = 1;
    for (String part : parts) {
      if (part.codePoints().anyMatch(Character::isLetterOrDigit)) {
        int blankLines = lineEnds(part) - lineEnds(part.stripLeading());
        passages.add(new Passage(file, line + blankLines, part.strip().replaceAll("\\s+", " ")));
      }
      line += lineEnds(part);
    }
    return passages;
  }

  private static void halve(String text, Predicate<String> fits, List<String> parts) {
    if (fits.test(text)) {
      parts.add(text);
    } else {
      int cut = middle(text);
      halve(text.substring(0, cut), fits, parts);
      halve(text.substring(cut), fits, parts);
    }
  }

  /** The best kind of cut in the middle half, and of that kind the one nearest to the middle. */
  private static int middle(String text) {
    int half = text.length() / 2;
    int best = 0;
    for (int kind = 0; best == 0; kind++) {
      Matcher cut = CUTS.get(kind).matcher(text).region(half / 2, text.length());
      while (cut.find() && cut.end() <= half + half / 2) {
        best = Math.abs(cut.end() - half) < Math.abs(best - half) ? cut.end() : best;
      }
    }
    return best;
  }

  private static int lineEnds(String text) {
    return (int) text.chars().filter(c -> c == '\n').count();
  }
}
