package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.internal.data.BadFile;
import dev.synapt.internal.data.Bytes;
import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.data.Limits;
import dev.synapt.internal.image.ImageCoding;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row-major array in a file. Its first dimension counts the samples. */
final class StoredArray {
  private final String source;
  private final int[] shape;
  private final int sampleSize;
  private final Rows rows;

  private StoredArray(String source, Rows rows, int[] shape) {
    this.source = source;
    this.shape = shape;
    this.sampleSize = rows.length();
    this.rows = rows;
  }

  /** Checks a header's claim against the limits and against the bytes that are really there. */
  static StoredArray of(
      String source, Bytes bytes, long start, NumberType type, ByteOrder order, long[] shape)
      throws IOException {
    double count = shape.length == 0 ? 1 : (double) shape[0];
    double size = Arrays.stream(shape).skip(1).asDoubleStream().reduce(1, (a, b) -> a * b);
    if (count > Limits.SAMPLES
        || Arrays.stream(shape).max().orElse(0) > Limits.SAMPLES
        || size > Limits.SAMPLE_VALUES) {
      throw new IOException(
          "its header claims the shape "
              + Arrays.toString(shape)
              + ". The limits are "
              + Limits.SAMPLES
              + " samples of "
              + Limits.SAMPLE_VALUES
              + " values.");
    }
    long needed = (long) count * (long) size * type.bytes;
    if (needed > bytes.length() - start) {
      throw new IOException(
          "it is cut short: the shape "
              + Arrays.toString(shape)
              + " needs "
              + needed
              + " bytes, but there are "
              + (bytes.length() - start)
              + ".");
    }
    Rows rows = new Rows(bytes, type, order, start, (long) size * type.bytes, (int) size);
    return new StoredArray(source, rows, Arrays.stream(shape).mapToInt(Math::toIntExact).toArray());
  }

  /** This array, given that its file is in column-major order or is not. */
  StoredArray fromOrder(boolean columnMajor) {
    if (!columnMajor || shape.length < 2) {
      return this;
    }
    long[] strides = new long[shape.length];
    for (int axis = 0; axis < shape.length; axis++) {
      strides[axis] = axis == 0 ? 1 : strides[axis - 1] * shape[axis - 1];
    }
    return gathered(shape, strides);
  }

  /** This array with its axes in another order. The first stays first. */
  StoredArray transposed(int[] axes) {
    long[] strides = new long[shape.length];
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      strides[axis] = axis == shape.length - 1 ? 1 : strides[axis + 1] * shape[axis + 1];
    }
    return gathered(
        Arrays.stream(axes).map(axis -> shape[axis]).toArray(),
        Arrays.stream(axes).mapToLong(axis -> strides[axis]).toArray());
  }

  private StoredArray gathered(int[] sizes, long[] strides) {
    try {
      return new StoredArray(source, sampleSize == 0 ? rows : rows.gather(sizes, strides), sizes);
    } catch (IOException e) {
      throw BadFile.of(source, e);
    }
  }

  /** Bytes in the shape of an image are taken to be one. */
  @Nullable Coding coding() {
    return rows.type() == NumberType.U8 ? ImageCoding.forShape(sampleShape()) : null;
  }

  String source() {
    return source;
  }

  int[] shape() {
    return shape.clone();
  }

  int count() {
    return shape.length == 0 ? 1 : shape[0];
  }

  int sampleSize() {
    return sampleSize;
  }

  Rows rows() {
    return rows;
  }

  /** One sample's shape. A matrix of bytes is a grey image. */
  int[] sampleShape() {
    if (shape.length == 3 && rows.type() == NumberType.U8) {
      return new int[] {1, shape[1], shape[2]};
    }
    return shape.length < 2 ? new int[] {1} : Arrays.copyOfRange(shape, 1, shape.length);
  }

  /** These samples, with the class indices in another array. */
  Dataset labelledBy(StoredArray labels) {
    requireLabels(labels);
    return labelledBy(labels.asLabels());
  }

  Dataset labelledBy(Labels labels) {
    return new StoredDataset(List.of(rows), new int[] {0}, labels, sampleShape(), coding());
  }

  void requireLabels(StoredArray labels) {
    requireSameCount(labels);
    if (labels.sampleSize != 1) {
      throw BadFile.of(
          labels.source,
          "labels are one number a sample, but its shape is "
              + Arrays.toString(labels.shape)
              + ".");
    }
  }

  void requireSameCount(StoredArray targets) {
    if (count() == 0 || sampleSize == 0 || targets.sampleSize == 0) {
      throw BadFile.of(targets.sampleSize == 0 ? targets.source : source, "it holds no values.");
    }
    if (targets.count() != count()) {
      throw BadFile.of(
          targets.source,
          "it has " + targets.count() + " samples, but " + source + " has " + count() + ".");
    }
  }

  private Labels asLabels() {
    Limits.requireHeap(source, (long) count() * Integer.BYTES);
    int[] labels = new int[count()];
    float[] value = new float[1];
    for (int sample = 0; sample < labels.length; sample++) {
      rows.read(sample, value, 0);
      labels[sample] = (int) value[0];
      if (labels[sample] != value[0] || value[0] < 0 || value[0] >= Labels.MAX_CLASSES) {
        throw BadFile.of(
            source,
            "the label of sample "
                + sample
                + " is "
                + value[0]
                + ", but a class is a whole number from 0 to "
                + (Labels.MAX_CLASSES - 1)
                + ".");
      }
    }
    return Labels.of(labels);
  }
}
