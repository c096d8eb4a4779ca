package dev.synapt.processor.onnx.fold;

import dev.synapt.processor.onnx.file.Unsupported;
import java.util.List;

/**
 * What a Pad does along one axis. Negative pads cut first, and what is added comes from the rest.
 *
 * @param size the input's
 */
public record Margins(String mode, int size, int before, int after) {
  /** The mode in which new cells take a given value. */
  public static final String CONSTANT = "constant";

  /** Checks that there is something to cut. */
  public Margins {
    Unsupported.unless(
        (long) size + Math.min(before, 0) + Math.min(after, 0) >= 0, "it cuts more than there is");
  }

  /** For each axis of a tensor of this shape. */
  public static List<Margins> of(Operands node, List<Integer> dims) {
    String mode = modeOf(node);
    int rank = dims.size();
    List<Integer> pads = Reshapes.narrow(node.pads(rank));
    return Operands.all(rank).stream()
        .map(axis -> new Margins(mode, dims.get(axis), pads.get(axis), pads.get(rank + axis)))
        .toList();
  }

  /** A Pad's mode. */
  public static String modeOf(Operands node) {
    return node.choice("mode", CONSTANT, "edge", "reflect", "wrap");
  }

  /** The number of the input's cells that are not cut. */
  public int kept() {
    return size + Math.min(before, 0) + Math.min(after, 0);
  }

  /** The result's size. */
  public int padded() {
    return Math.toIntExact((long) size + before + after);
  }

  /** The position in the input of a cell of the result, or −1 if it takes the constant. */
  public int source(int cell) {
    int at = cell - Math.max(before, 0);
    if (at < 0 || at >= kept()) {
      if (mode.equals(CONSTANT)) {
        return -1;
      }
      Unsupported.unless(kept() > 0, "it has no values to pad with");
      at = inside(at);
    }
    return at - Math.min(before, 0);
  }

  private int inside(int at) {
    if (mode.equals("wrap")) {
      return Math.floorMod(at, kept());
    }
    if (mode.equals("edge") || kept() == 1) {
      return at < 0 ? 0 : kept() - 1;
    }
    long period = 2L * (kept() - 1);
    long phase = Math.floorMod(at, period);
    return (int) Math.min(phase, period - phase);
  }
}
