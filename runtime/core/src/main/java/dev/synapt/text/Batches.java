package dev.synapt.text;

import dev.synapt.internal.train.Parallel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.IntConsumer;

/**
 * Runs the pieces of many texts through a model, in calls that threads share out.
 *
 * <p>A call holds pieces of exactly one length. So no time goes into padding, and each piece gets
 * the arithmetic that it would get alone.
 */
final class Batches {
  /** Enough to pay for reading the weights, and few enough for the states to stay in the cache. */
  private static final int TOKENS_A_CALL = 256;

  private record Place(int text, int piece) {}

  private final Encoder encoder;
  private final Pooling pooling;
  private final List<List<Tokens>> texts;
  private final IntConsumer progress;
  private final float[][][] vectors;
  private final int[] waiting;
  private int finished;

  Batches(Encoder encoder, Pooling pooling, List<List<Tokens>> texts, IntConsumer progress) {
    this.encoder = encoder;
    this.pooling = pooling;
    this.texts = texts;
    this.progress = progress;
    vectors = new float[texts.size()][][];
    waiting = new int[texts.size()];
    for (int text = 0; text < waiting.length; text++) {
      waiting[text] = texts.get(text).size();
      vectors[text] = new float[waiting[text]][];
      finished += waiting[text] == 0 ? 1 : 0;
    }
  }

  /** The vector of each piece of each text. */
  float[][][] run(int threads) {
    List<List<Place>> calls = plan(threads);
    Thread caller = Thread.currentThread();
    IntConsumer worker =
        call -> {
          if (caller.isInterrupted()) {
            throw new CancellationException("The thread was interrupted while it embedded texts.");
          }
          run(calls.get(call));
        };
    Parallel.run(threads, calls.size(), () -> worker);
    return vectors;
  }

  /** The longest go first, so that the threads finish together. */
  private List<List<Place>> plan(int threads) {
    Map<Integer, List<Place>> byLength = new TreeMap<>(Comparator.reverseOrder());
    long tokens = 0;
    for (int text = 0; text < texts.size(); text++) {
      for (int piece = 0; piece < texts.get(text).size(); piece++) {
        int length = texts.get(text).get(piece).size();
        byLength.computeIfAbsent(length, unused -> new ArrayList<>()).add(new Place(text, piece));
        tokens += length;
      }
    }
    int budget = (int) Math.min(TOKENS_A_CALL, tokens / threads);
    List<List<Place>> calls = new ArrayList<>();
    for (Map.Entry<Integer, List<Place>> group : byLength.entrySet()) {
      List<Place> places = group.getValue();
      int most = Math.max(1, Math.min(encoder.mostTexts(), budget / group.getKey()));
      for (int from = 0; from < places.size(); from += most) {
        calls.add(places.subList(from, Math.min(places.size(), from + most)));
      }
    }
    return calls;
  }

  private void run(List<Place> call) {
    List<Tokens> pieces = new ArrayList<>();
    for (Place place : call) {
      pieces.add(texts.get(place.text()).get(place.piece()));
    }
    store(call, encoder.pool(pieces, pooling));
  }

  private synchronized void store(List<Place> call, float[][] pooled) {
    for (int row = 0; row < pooled.length; row++) {
      Place place = call.get(row);
      vectors[place.text()][place.piece()] = pooled[row];
      finished += --waiting[place.text()] == 0 ? 1 : 0;
    }
    progress.accept(finished);
  }
}
