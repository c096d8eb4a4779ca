package dev.synapt.text;

import java.text.Normalizer;

/** Drops invisible characters, sets ideographs apart, strips accents and lowers the case. */
final class BertNormalizer {
  private static final int FIRST_WITH_ACCENT = 0xC0;
  private static final int DOTTED_CAPITAL_I = 0x130;
  private static final char DOT_ABOVE = 0x307;

  private final boolean cleans;
  private final boolean spacesIdeographs;
  private final boolean stripsAccents;
  private final boolean lowers;

  /** Without a section, it changes nothing. */
  BertNormalizer(Section settings) {
    boolean on = settings.exists();
    if (on && !settings.get("type").text().equals("BertNormalizer")) {
      throw settings.unsupported(settings.get("type").text(), "BertNormalizer");
    }
    cleans = settings.get("clean_text").flag(on);
    spacesIdeographs = settings.get("handle_chinese_chars").flag(on);
    lowers = settings.get("lowercase").flag(on);
    stripsAccents = settings.get("strip_accents").flag(lowers);
  }

  String apply(String text, int from, int to) {
    StringBuilder out = new StringBuilder(to - from);
    for (int at = from; at < to; ) {
      int c = text.codePointAt(at);
      at += Character.charCount(c);
      if (c >= ' ' && c <= '~') {
        out.append((char) (lowers && c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c));
      } else if (!cleans || !Characters.isInvisible(c)) {
        appendVisible(c, out);
      }
    }
    return out.toString();
  }

  private void appendVisible(int c, StringBuilder out) {
    if (cleans && Characters.isSpace(c)) {
      out.append(' ');
    } else if (spacesIdeographs && Characters.isIdeograph(c)) {
      appendStripped(c, out.append(' '));
      out.append(' ');
    } else {
      appendStripped(c, out);
    }
  }

  /**
   * Characters are decomposed one by one. Decomposing the whole text would also sort each run of
   * accents, in a time that grows with the square of its length, only for them to be dropped.
   */
  private void appendStripped(int c, StringBuilder out) {
    if (!stripsAccents || c < FIRST_WITH_ACCENT) {
      appendLowered(c, out);
      return;
    }
    String parts = Normalizer.normalize(Character.toString(c), Normalizer.Form.NFD);
    for (int at = 0; at < parts.length(); ) {
      int part = parts.codePointAt(at);
      at += Character.charCount(part);
      if (!Characters.isAccent(part)) {
        appendLowered(part, out);
      }
    }
  }

  /** Unlike {@link String#toLowerCase}, it ignores the neighbours: a final Σ becomes σ. */
  private void appendLowered(int c, StringBuilder out) {
    out.appendCodePoint(lowers ? Characters.lower(c) : c);
    if (lowers && c == DOTTED_CAPITAL_I) {
      out.append(DOT_ABOVE);
    }
  }
}
