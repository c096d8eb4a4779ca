package dev.synapt.processor.plan.layout;

import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.plan.choice.Geometry;
import dev.synapt.processor.plan.layout.Packing.Digit;
import java.util.ArrayList;
import java.util.List;

/**
 * Weights packed {@code [group][panel][ky][kx][input][column]}, where a panel is 16 or 32
 * neighbouring outputs. A tile then reads its weights as one run.
 *
 * @param inputs the channels that each group reads
 * @param outputs the channels that each group writes
 */
public record Panels(int groups, int height, int width, int inputs, int outputs) {
  /** The filter of a convolution. */
  public static Panels of(Geometry geometry) {
    int kept = geometry.depthwise() ? 1 : geometry.groups() / geometry.merged();
    return new Panels(
        kept,
        geometry.window().y().size(),
        geometry.window().x().size(),
        geometry.merged() * geometry.groupInputs(),
        geometry.out().channels().literal() / kept);
  }

  /** The same with inputs and outputs exchanged. */
  public Panels transposed() {
    return new Panels(groups, height, width, outputs, inputs);
  }

  /** The same channels with another window. */
  public Panels resized(int newHeight, int newWidth) {
    return new Panels(groups, newHeight, newWidth, inputs, outputs);
  }

  /** The loop over groups. */
  public Range group() {
    return Range.of("group", groups);
  }

  /** The loop over a group's panels. */
  public Range panel() {
    return new Range("panel", Size.of(outputs).ceilOver(columns()));
  }

  /** The loop over a panel's outputs. */
  public Range column() {
    return Range.of("o", columns());
  }

  /** The loop over a group's inputs. */
  public Range input() {
    return Range.of("c", inputs);
  }

  /** The outputs in a panel. */
  public int columns() {
    return Arrangement.columns(Size.of(outputs));
  }

  /** The channel that the loops {@link #group} and {@link #input} read. */
  public Affine inputChannel() {
    return group().index().then(input());
  }

  /** The channel that the loops {@link #group}, {@link #panel} and {@link #column} write. */
  public Affine outputChannel() {
    return group().index().then(outputs, panel().index().then(column()));
  }

  /** The sizes of the array. */
  public List<Size> sizes() {
    return Size.list(groups, panel().count().literal(), height, width, inputs, columns());
  }

  /** The length of the array. */
  public int length() {
    return Size.product(sizes()).literal();
  }

  /** The place of the weight at a tap, for the channels that these loops stand at. */
  public Affine place(Affine ky, Affine kx) {
    return Affine.flat(
        List.of(group().index(), panel().index(), ky, kx, input().index(), column().index()),
        sizes());
  }

  /** Where the cells of a convolution's filter go. */
  public Packing packing(Geometry geometry) {
    int panel = height * width * inputs * columns();
    int panels = panel().count().literal();
    List<Digit> digits =
        new ArrayList<>(
            List.of(
                new Digit(0, outputs, groups, panels * panel),
                new Digit(0, columns(), panels, panel),
                new Digit(
                    0,
                    geometry.groupOutputs(),
                    geometry.merged(),
                    geometry.groupInputs() * columns()),
                new Digit(0, 1, columns(), 1),
                new Digit(1, 1, geometry.groupInputs(), columns()),
                new Digit(2, 1, height, width * inputs * columns()),
                new Digit(3, 1, width, inputs * columns())));
    return new Packing(
        length(),
        List.of(geometry.out().channels().literal(), geometry.groupInputs(), height, width),
        digits);
  }
}
