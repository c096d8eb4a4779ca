package dev.synapt.text;

import dev.synapt.Model;
import dev.synapt.internal.train.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;

/**
 * Turns texts into vectors with a BERT-like model, so that texts near in meaning get near vectors.
 *
 * <pre>{@code
 * Embedder embedder = Embedder.of(BertImpl.pretrained(), Tokenizer.read(Path.of("tokenizer.json")));
 * float[] vector = embedder.embed("Where is my card?");
 * }</pre>
 *
 * <p>Unless told otherwise it takes the mean over the tokens, scales it to length 1, cuts long
 * texts and lets {@link #embedAll} use every core. An empty text, like one of only spaces or
 * control characters, gets the vector of the prefix and the special tokens alone.
 *
 * <p>It is immutable and thread-safe. Each {@code with} method returns a copy that shares the
 * model.
 */
public final class Embedder {
  private final Encoder encoder;
  private final int dimension;
  private final Pieces passages;
  private final Pieces queries;
  private final Pooling pooling;
  private final boolean unitLength;

  /** 0 stands for every core. */
  private final int threads;

  private Embedder(
      Encoder encoder,
      int dimension,
      Pieces passages,
      Pieces queries,
      Pooling pooling,
      boolean unitLength,
      int threads) {
    this.encoder = encoder;
    this.dimension = dimension;
    this.passages = passages;
    this.queries = queries;
    this.pooling = pooling;
    this.unitLength = unitLength;
    this.threads = threads;
  }

  /**
   * Joins a model to its tokenizer, and runs it on one token to see that they fit.
   *
   * @throws IllegalArgumentException if the model does not take ids and give hidden states, or has
   *     fewer rows than the tokenizer has ids
   */
  public static Embedder of(Model model, Tokenizer tokenizer) {
    Encoder encoder = new Encoder(model);
    int limit = Math.min(encoder.mostTokens(), tokenizer.maxTokens().orElse(Integer.MAX_VALUE));
    Pieces pieces = new Pieces(tokenizer, "", limit, LongTexts.CUT);
    return new Embedder(encoder, encoder.probe(tokenizer), pieces, pieces, Pooling.MEAN, true, 0);
  }

  /** Pools in that way. A model that gives only a pooled vector leaves no choice. */
  public Embedder withPooling(Pooling pooling) {
    if (Objects.requireNonNull(pooling) != this.pooling && encoder.poolsItself()) {
      throw new IllegalArgumentException(
          "The model pools the tokens itself. To pool in another way, name its hidden states in"
              + " @FromOnnx(outputs = ...).");
    }
    return new Embedder(encoder, dimension, passages, queries, pooling, unitLength, threads);
  }

  /** Scales each vector to length 1, or leaves it as pooled. */
  public Embedder withUnitLength(boolean unitLength) {
    return new Embedder(encoder, dimension, passages, queries, pooling, unitLength, threads);
  }

  /** Puts these before queries and before other texts, such as E5's "query: " and "passage: ". */
  public Embedder withPrefixes(String query, String passage) {
    return with(query, passage, maxTokens(), longTexts());
  }

  /** Treats texts past {@link #maxTokens()} in that way. */
  public Embedder withLongTexts(LongTexts longTexts) {
    return with(queryPrefix(), passagePrefix(), maxTokens(), Objects.requireNonNull(longTexts));
  }

  /** Reads that many tokens at most, the prefix and the special ones included. */
  public Embedder withMaxTokens(int maxTokens) {
    if (maxTokens > encoder.mostTokens()) {
      throw new IllegalArgumentException(
          "maxTokens is "
              + maxTokens
              + ", but the model was compiled for at most "
              + encoder.mostTokens()
              + " (the max of its @Port).");
    }
    return with(queryPrefix(), passagePrefix(), maxTokens, longTexts());
  }

  /** Lets {@link #embedAll} use that many threads, the caller's among them. */
  public Embedder withThreads(int threads) {
    Require.atLeastOne("The number of threads", threads);
    return new Embedder(encoder, dimension, passages, queries, pooling, unitLength, threads);
  }

  /** An embedder that takes every text for a query. */
  public Embedder forQueries() {
    return new Embedder(encoder, dimension, queries, queries, pooling, unitLength, threads);
  }

  private Embedder with(String query, String passage, int maxTokens, LongTexts longTexts) {
    return new Embedder(
        encoder,
        dimension,
        new Pieces(tokenizer(), passage, maxTokens, longTexts),
        new Pieces(tokenizer(), query, maxTokens, longTexts),
        pooling,
        unitLength,
        threads);
  }

  /** The vector of a text, after the passages' prefix. It runs on the calling thread. */
  public float[] embed(String text) {
    List<Tokens> pieces = passages.of(text, -1);
    float[][] vectors = new float[pieces.size()][];
    for (int piece = 0; piece < vectors.length; piece++) {
      vectors[piece] = encoder.pool(List.of(pieces.get(piece)), pooling)[0];
    }
    return join(pieces, vectors);
  }

  /** The vector of a text, after the queries' prefix. */
  public float[] embedQuery(String text) {
    return forQueries().embed(text);
  }

  /**
   * What {@link #embed} gives each text, in their order, but sooner.
   *
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public float[][] embedAll(List<String> texts) {
    return embedAll(texts, finished -> {});
  }

  /**
   * As {@link #embedAll(List)}, and tells {@code progress} how many texts are finished, from one
   * thread at a time. Long texts go first.
   */
  public float[][] embedAll(List<String> texts, IntConsumer progress) {
    List<List<Tokens>> pieces = new ArrayList<>(texts.size());
    for (String text : texts) {
      pieces.add(passages.of(text, pieces.size()));
    }
    float[][][] parts =
        new Batches(encoder, pooling, pieces, progress)
            .run(threads == 0 ? Runtime.getRuntime().availableProcessors() : threads);
    float[][] vectors = new float[parts.length][];
    for (int text = 0; text < vectors.length; text++) {
      vectors[text] = join(pieces.get(text), parts[text]);
    }
    return vectors;
  }

  /** The number of tokens that the model reads for a text, over all its pieces. */
  public int countTokens(String text) {
    int count = 0;
    for (Tokens piece : passages.of(text, -1)) {
      count += piece.size();
    }
    return count;
  }

  private float[] join(List<Tokens> pieces, float[][] vectors) {
    float[] vector = vectors.length == 1 ? vectors[0] : weightedMean(pieces, vectors);
    double squares = 0;
    for (float value : vector) {
      squares += (double) value * value;
    }
    if (unitLength && squares > 0) {
      double scale = 1 / Math.sqrt(squares);
      for (int i = 0; i < vector.length; i++) {
        vector[i] = (float) (vector[i] * scale);
      }
    }
    return vector;
  }

  private float[] weightedMean(List<Tokens> pieces, float[][] vectors) {
    double tokens = 0;
    for (Tokens piece : pieces) {
      tokens += piece.size();
    }
    float[] mean = new float[dimension];
    for (int i = 0; i < dimension; i++) {
      double sum = 0;
      for (int piece = 0; piece < vectors.length; piece++) {
        sum += pieces.get(piece).size() / tokens * vectors[piece][i];
      }
      mean[i] = (float) sum;
    }
    return mean;
  }

  /** The number of floats in a vector. */
  public int dimension() {
    return dimension;
  }

  /** The most tokens read at once: at first the tokenizer's limit, or the model's if lower. */
  public int maxTokens() {
    return passages.maxTokens();
  }

  /** What becomes of a longer text. */
  public LongTexts longTexts() {
    return passages.longTexts();
  }

  /** How the tokens' states become one vector. */
  public Pooling pooling() {
    return pooling;
  }

  /** Whether vectors are scaled to length 1. */
  public boolean unitLength() {
    return unitLength;
  }

  /** What {@link #embedQuery} puts before a text. */
  public String queryPrefix() {
    return queries.prefix();
  }

  /** What {@link #embed} puts before a text. */
  public String passagePrefix() {
    return passages.prefix();
  }

  /** The model, which this embedder never closes. */
  public Model model() {
    return encoder.model();
  }

  /** The tokenizer. */
  public Tokenizer tokenizer() {
    return passages.tokenizer();
  }
}
