package dev.synapt.text;

/** How the states of a text's tokens become one vector. A model's card says which it wants. */
public enum Pooling {
  /** The mean over all tokens, the special ones included, as for MiniLM and E5. */
  MEAN,
  /** The state of the first token, {@code [CLS]}, as for BGE. */
  FIRST_TOKEN
}
