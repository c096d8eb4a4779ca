package dev.synapt.text;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tokens such as {@code [SEP]} that are found in a text before it is split into words. Their {@code
 * lstrip} and {@code rstrip} only swallow spaces, which WordPiece drops anyway.
 */
final class AddedTokens {
  /** A token that is not {@code singleWord} is also found inside words. */
  record Token(String content, int id, boolean singleWord) {}

  /** A token at a place in a text. */
  record Match(int id, int start, int end) {}

  private final BitSet initials = new BitSet();

  /** Each list has its longest token first. */
  private final Map<Character, List<Token>> byInitial = new HashMap<>();

  void add(Token token) {
    if (token.content().isEmpty()) {
      return;
    }
    char initial = token.content().charAt(0);
    initials.set(initial);
    List<Token> tokens = byInitial.get(initial);
    if (tokens == null) {
      tokens = new ArrayList<>();
      byInitial.put(initial, tokens);
    }
    int place = tokens.size();
    while (place > 0 && tokens.get(place - 1).content().length() < token.content().length()) {
      place--;
    }
    tokens.add(place, token);
  }

  /** The leftmost token from that place on, and the longest of those that start there. */
  @Nullable Match find(String text, int from) {
    for (int at = from; at < text.length() && !byInitial.isEmpty(); ) {
      Token token = initials.get(text.charAt(at)) ? longestAt(text, at) : null;
      int end = at + (token == null ? 1 : token.content().length());
      if (token != null && (!token.singleWord() || standsAlone(text, at, end))) {
        return new Match(token.id(), at, end);
      }
      at = end;
    }
    return null;
  }

  private @Nullable Token longestAt(String text, int at) {
    for (Token token : byInitial.getOrDefault(text.charAt(at), List.of())) {
      if (text.startsWith(token.content(), at)) {
        return token;
      }
    }
    return null;
  }

  private static boolean standsAlone(String text, int start, int end) {
    return (start == 0 || !Characters.isPartOfWord(text.codePointBefore(start)))
        && (end == text.length() || !Characters.isPartOfWord(text.codePointAt(end)));
  }
}
