package dev.synapt.text;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A text or a pair as a model reads it, with its special tokens and without padding. */
public final class Tokens {
  final int[] ids;
  final int[] typeIds;

  Tokens(int[] ids, int[] typeIds) {
    this.ids = ids;
    this.typeIds = typeIds;
  }

  /** The number of tokens. */
  public int size() {
    return ids.length;
  }

  /** A new array for the model's {@code input_ids}. */
  public long[] ids() {
    return widened(ids);
  }

  /** A new array for the model's {@code token_type_ids}, which tell a pair's texts apart. */
  public long[] typeIds() {
    return widened(typeIds);
  }

  private static long[] widened(int[] values) {
    long[] longs = new long[values.length];
    for (int i = 0; i < longs.length; i++) {
      longs[i] = values[i];
    }
    return longs;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tokens that
        && Arrays.equals(ids, that.ids)
        && Arrays.equals(typeIds, that.typeIds);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(ids);
  }

  @Override
  public String toString() {
    return Arrays.toString(ids);
  }
}
