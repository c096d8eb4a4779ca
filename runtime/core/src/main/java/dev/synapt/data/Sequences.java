package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.internal.data.View;
import java.util.Arrays;
import java.util.List;

/**
 * Data for nets that read ids. A target is one class id for each position, never a one-hot array.
 *
 * <pre>{@code
 * Dataset text = Sequences.nextToken(tokens, 64, 1, vocabulary);
 * Dataset reviews = Dataset.ofClasses(Sequences.fill(ids, 200), labels, 2);
 * }</pre>
 */
public final class Sequences {
  private Sequences() {}

  /**
   * Samples back to back, each filled up to a length with −1, as {@code predict} takes them.
   *
   * @throws IllegalArgumentException naming the sample, if one is longer
   */
  public static float[] fill(int[][] samples, int length) {
    if (length < 1 || (long) samples.length * length > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          "No array holds " + samples.length + " samples of the length " + length + ".");
    }
    float[] filled = new float[samples.length * length];
    Arrays.fill(filled, -1);
    for (int sample = 0; sample < samples.length; sample++) {
      if (samples[sample].length > length) {
        throw new IllegalArgumentException(
            "Sample "
                + sample
                + " has "
                + samples[sample].length
                + " ids, but the length is "
                + length
                + ". Cut or split it.");
      }
      copy(samples[sample], 0, samples[sample].length, filled, sample * length);
    }
    return filled;
  }

  /**
   * Samples of up to {@code length} ids, with a class for each id, or −1 where none is to be
   * learned.
   *
   * @param classNames the names of the classes, or an empty list
   */
  public static Dataset tagged(int[][] ids, int[][] classes, int length, List<String> classNames) {
    if (ids.length != classes.length) {
      throw new IllegalArgumentException(
          "There are " + ids.length + " samples, but classes for " + classes.length + ".");
    }
    for (int sample = 0; sample < ids.length; sample++) {
      if (ids[sample].length != classes[sample].length) {
        throw new IllegalArgumentException(
            "Sample "
                + sample
                + " has "
                + ids[sample].length
                + " ids, but "
                + classes[sample].length
                + " classes.");
      }
    }
    return new Named(
        Dataset.of(fill(ids, length), fill(classes, length), ids.length), List.copyOf(classNames));
  }

  /**
   * Windows of a text, in which each token's class is the token after it. The array is not copied.
   *
   * @param stride the distance between windows: 1 for all of them, or {@code length} for each token
   *     once. Where they do not end with the text, a short one follows.
   * @param vocabulary the tokens' names, or an empty list
   */
  public static Dataset nextToken(int[] tokens, int length, int stride, List<String> vocabulary) {
    if (length < 1 || stride < 1 || stride > length) {
      throw new IllegalArgumentException(
          "Windows need a stride from 1 to their length, but the length is "
              + length
              + " and the stride "
              + stride
              + ".");
    }
    if (tokens.length < 2) {
      throw new IllegalArgumentException(
          "A text needs at least two tokens, but has " + tokens.length + ".");
    }
    return new NextToken(tokens, length, stride, List.copyOf(vocabulary));
  }

  private static void copy(int[] ids, int from, int count, float[] into, int offset) {
    for (int i = 0; i < count; i++) {
      into[offset + i] = ids[from + i];
    }
  }

  private static final class Named extends View {
    private final List<String> names;

    Named(Dataset base, List<String> names) {
      super(base);
      this.names = names;
    }

    @Override
    public List<String> classNames() {
      return names;
    }

    @Override
    public Dataset raw() {
      return this;
    }
  }

  private static final class NextToken implements Dataset {
    private final int[] tokens;
    private final int length;
    private final int stride;
    private final List<String> vocabulary;

    NextToken(int[] tokens, int length, int stride, List<String> vocabulary) {
      this.tokens = tokens;
      this.length = length;
      this.stride = stride;
      this.vocabulary = vocabulary;
    }

    @Override
    public int size() {
      return 1 - Math.floorDiv(Math.min(0, length - (tokens.length - 1)), stride);
    }

    @Override
    public int inputSize() {
      return length;
    }

    @Override
    public int targetSize() {
      return length;
    }

    @Override
    public void input(int sample, float[] into, int offset) {
      window(sample, 0, into, offset);
    }

    @Override
    public void target(int sample, float[] into, int offset) {
      window(sample, 1, into, offset);
    }

    @Override
    public List<String> classNames() {
      return vocabulary;
    }

    private void window(int sample, int ahead, float[] into, int offset) {
      int start = sample * stride;
      int count = Math.min(length, tokens.length - 1 - start);
      copy(tokens, start + ahead, count, into, offset);
      Arrays.fill(into, offset + count, offset + length, -1);
    }
  }
}
