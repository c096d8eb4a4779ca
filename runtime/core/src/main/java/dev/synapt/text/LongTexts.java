package dev.synapt.text;

/** What becomes of a text with more than {@link Embedder#maxTokens()} tokens. */
public enum LongTexts {
  /** Its end is left out. */
  CUT,
  /**
   * It is split into pieces that fit, between words where it can be. Each piece gets the prefix,
   * and their vectors are averaged, weighted by their lengths.
   */
  SPLIT,
  /** It causes an {@link IllegalArgumentException}, before any text is embedded. */
  REFUSE
}
