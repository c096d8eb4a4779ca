package dev.synapt.text;

import org.jspecify.annotations.Nullable;

/**
 * BERT's kind of tokenizer. Words end at spaces and punctuation, and each is spelled from its start
 * with the longest tokens that fit. A word that cannot be spelled is one unknown token.
 */
final class WordPiece implements Subwords {
  private final Vocabulary vocabulary;
  private final int unknown;
  private final String prefix;
  private final int longestWord;
  private volatile boolean @Nullable [] continuations;

  WordPiece(Section model, Section splitter) {
    String splitting = splitter.get("type").text("absent");
    if (!splitting.equals("BertPreTokenizer")) {
      throw splitter.unsupported(splitting, "BertPreTokenizer");
    }
    vocabulary = model.get("vocab").as(Vocabulary.class, "an object of tokens and ids");
    unknown = vocabulary.id(model.get("unk_token").text());
    if (unknown == Vocabulary.ABSENT) {
      throw model.get("unk_token").wrong("is not in the vocabulary");
    }
    prefix = model.get("continuing_subword_prefix").text();
    longestWord = model.get("max_input_chars_per_word").count();
  }

  @Override
  public Vocabulary vocabulary() {
    return vocabulary;
  }

  @Override
  public void encode(String text, int from, int to, Ids ids, int enough) {
    char[] candidate = new char[Math.max(prefix.length(), vocabulary.longest())];
    int word = from;
    for (int at = from; at < to && ids.size() < enough; ) {
      int c = text.codePointAt(at);
      int next = at + Character.charCount(c);
      if (c < 'a' || c > 'z') {
        boolean space = c == ' ' || Characters.isSpace(c);
        if (space || Characters.isPunctuation(c)) {
          spell(text, word, at, candidate, ids);
          spell(text, at, space ? at : next, candidate, ids);
          word = next;
        }
      }
      at = next;
    }
    if (ids.size() < enough) {
      spell(text, word, to, candidate, ids);
    }
  }

  private void spell(String text, int from, int to, char[] candidate, Ids ids) {
    if (to - from > longestWord && text.codePointCount(from, to) > longestWord) {
      ids.add(unknown);
      return;
    }
    int before = ids.size();
    for (int at = from; at < to; ) {
      int marked = at == from ? 0 : prefix.length();
      int length = Math.min(to - at, candidate.length - marked);
      prefix.getChars(0, marked, candidate, 0);
      text.getChars(at, at + length, candidate, marked);
      int id = Vocabulary.ABSENT;
      while (length > 0 && (id = vocabulary.id(candidate, 0, marked + length)) < 0) {
        length--;
      }
      if (length == 0) {
        ids.keep(before);
        ids.add(unknown);
        return;
      }
      ids.add(id);
      at += length;
    }
  }

  @Override
  public boolean continuesWord(int id) {
    boolean[] known = continuations;
    if (known == null) {
      known = vocabulary.startingWith(prefix);
      continuations = known;
    }
    return id < known.length && known[id];
  }
}
