package dev.synapt.processor.plan.layout;

/** How many rows and columns of zeros surround an image, so that windows need no tests. */
public record Border(int top, int bottom, int left, int right) {
  /** No zeros. */
  public static final Border NONE = new Border(0, 0, 0, 0);

  /** The least border that holds both. */
  public Border union(Border other) {
    return new Border(
        Math.max(top, other.top),
        Math.max(bottom, other.bottom),
        Math.max(left, other.left),
        Math.max(right, other.right));
  }
}
