package dev.synapt.minilm;

import dev.synapt.text.Embedder;
import dev.synapt.text.Tokenizer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * all-MiniLM-L6-v2, which gives English sentences and short passages vectors of 384 floats.
 *
 * <pre>{@code
 * float[] vector = MiniLm.embedder().embed("Where is my card?");
 * }</pre>
 *
 * <p>The model is by the Sentence Transformers project, under the Apache License 2.0. The jar's
 * {@code META-INF/NOTICE} gives the credit in full.
 */
public final class MiniLm {
  private static @Nullable Embedder shared;

  private MiniLm() {}

  /**
   * The embedder that all callers share, so that the 90 MB of weights are held once. The first call
   * loads them. It cuts texts at 128 tokens, and {@link Embedder#withMaxTokens} allows up to 512.
   */
  public static synchronized Embedder embedder() {
    if (shared == null) {
      shared = Embedder.of(MiniLmNetImpl.pretrained(), tokenizer());
    }
    return shared;
  }

  /** Reads the tokenizer alone, without the weights. */
  public static Tokenizer tokenizer() {
    try (InputStream in = MiniLm.class.getResourceAsStream("all-minilm-l6-v2-tokenizer.json")) {
      return Tokenizer.read(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
