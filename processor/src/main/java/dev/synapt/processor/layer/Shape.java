package dev.synapt.processor.layer;

import java.util.List;
import java.util.stream.Collectors;

/**
 * One sample's shape. Sides that its rank lacks are 1: {@code {features}} has only channels, and
 * {@code {channels, length}} has channels and a width.
 */
public record Shape(int rank, int channels, int height, int width) {
  /** The shape of one to three sizes, in the order that users write them. */
  public static Shape of(int... sizes) {
    return switch (sizes.length) {
      case 1 -> new Shape(1, sizes[0], 1, 1);
      case 2 -> new Shape(2, sizes[0], 1, sizes[1]);
      case 3 -> new Shape(3, sizes[0], sizes[1], sizes[2]);
      default -> throw new IllegalArgumentException("a shape of " + sizes.length + " sizes");
    };
  }

  /** The sizes in the order that users write them. */
  public List<Integer> sizes() {
    return switch (rank) {
      case 1 -> List.of(channels);
      case 2 -> List.of(channels, width);
      default -> List.of(channels, height, width);
    };
  }

  /** The number of values. */
  public long size() {
    return (long) channels * height * width;
  }

  @Override
  public String toString() {
    return sizes().stream().map(String::valueOf).collect(Collectors.joining("x"));
  }
}
