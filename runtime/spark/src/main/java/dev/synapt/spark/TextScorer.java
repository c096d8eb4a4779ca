package dev.synapt.spark;

import dev.synapt.text.Embedder;
import dev.synapt.text.LongTexts;
import dev.synapt.text.Pooling;
import java.io.Serializable;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.api.java.UDF1;
import org.jspecify.annotations.Nullable;

/** Takes one row's text through the executor's embedder. A null gives a null. */
final class TextScorer implements UDF1<@Nullable String, @Nullable Vector> {
  private static final long serialVersionUID = 1;

  /** What a stage's parameters ask of the embedder. */
  record Settings(
      Pooling pooling, boolean unitLength, String prefix, int maxTokens, LongTexts longTexts)
      implements Serializable {
    /** A copy of an embedder that has no prefixes, with these settings. */
    Embedder applyTo(Embedder plain) {
      return plain
          .withPooling(pooling)
          .withUnitLength(unitLength)
          .withMaxTokens(maxTokens)
          .withPrefixes(prefix, prefix)
          .withLongTexts(longTexts);
    }
  }

  private final Broadcast<PackedEmbedder> packed;
  private final Settings settings;
  private final String column;

  /** Kept by each task, since the way to the shared embedder takes locks. */
  private transient volatile @Nullable Embedder embedder;

  TextScorer(Broadcast<PackedEmbedder> packed, Settings settings, String column) {
    this.packed = packed;
    this.settings = settings;
    this.column = column;
  }

  @Override
  public @Nullable Vector call(@Nullable String text) {
    if (text == null) {
      return null;
    }
    Embedder found = embedder;
    if (found == null) {
      found = settings.applyTo(packed.value().shared());
      embedder = found;
    }
    try {
      return Scorer.vector(found.embed(text));
    } catch (IllegalArgumentException refusal) {
      throw new IllegalArgumentException(
          "A row of column \"" + column + "\" cannot be embedded. " + refusal.getMessage(),
          refusal);
    }
  }
}
