package dev.synapt.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Makes of a text what the model is given: one run of tokens, or several if it is split. */
record Pieces(Tokenizer tokenizer, String prefix, int maxTokens, LongTexts longTexts) {
  Pieces {
    int taken = tokenizer.specialTokens() + tokenizer.bare(prefix, Integer.MAX_VALUE).length;
    if (taken >= maxTokens) {
      throw new IllegalArgumentException(
          "The special tokens"
              + (prefix.isEmpty() ? "" : " and the prefix")
              + " take "
              + taken
              + " of the "
              + maxTokens
              + " tokens allowed, which leaves none for the text.");
    }
  }

  /** The pieces of the text that has that index in a list, or −1 if it stands alone. */
  List<Tokens> of(String text, int index) {
    if (Objects.isNull(text)) {
      throw new NullPointerException(name(index) + " is null.");
    }
    int room = maxTokens - tokenizer.specialTokens();
    int[] ids =
        tokenizer.bare(prefix.concat(text), longTexts == LongTexts.CUT ? room : Integer.MAX_VALUE);
    if (ids.length <= room) {
      Tokens tokens = tokenizer.framed(ids);
      return tokens.size() == 0 ? List.of() : List.of(tokens);
    }
    if (longTexts == LongTexts.REFUSE) {
      throw new IllegalArgumentException(
          name(index)
              + " has "
              + (ids.length + tokenizer.specialTokens())
              + " tokens, and the limit is "
              + maxTokens
              + ". Shorten it, or choose LongTexts.CUT or LongTexts.SPLIT.");
    }
    return split(ids, room);
  }

  private static String name(int index) {
    return index < 0 ? "The text" : "The text at index " + index;
  }

  private List<Tokens> split(int[] ids, int room) {
    int[] lead = tokenizer.bare(prefix, Integer.MAX_VALUE);
    List<Tokens> pieces = new ArrayList<>();
    for (int from = 0; from < ids.length; ) {
      // The first piece holds the prefix already.
      int added = from == 0 ? 0 : lead.length;
      int to = end(ids, Math.max(from, lead.length), Math.min(ids.length, from + room - added));
      int[] piece = Arrays.copyOf(lead, added + to - from);
      System.arraycopy(ids, from, piece, added, to - from);
      pieces.add(tokenizer.framed(piece));
      from = to;
    }
    return pieces;
  }

  /** The last boundary of a word after {@code from}, or the limit if one word fills the piece. */
  private int end(int[] ids, int from, int limit) {
    for (int end = limit; end > from; end--) {
      if (end == ids.length || !tokenizer.continuesWord(ids[end])) {
        return end;
      }
    }
    return limit;
  }
}
