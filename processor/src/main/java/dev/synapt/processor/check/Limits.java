package dev.synapt.processor.check;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import java.math.BigInteger;

/**
 * Holds every array of a network to {@link Graph#MAX_VALUES}, in arithmetic that cannot overflow.
 */
public final class Limits {
  private static final int LANES = 16;
  private static final BigInteger LIMIT = BigInteger.valueOf(Graph.MAX_VALUES);

  private Limits() {}

  /** The shape of these sizes, if an array of it is within the limit. */
  public static Shape shape(Site site, String what, int rank, long channels, long y, long x) {
    check(site, what, "Make it smaller.", channels, y, x);
    return new Shape(rank, (int) channels, (int) y, (int) x);
  }

  /** Checks the padded input and the weights of a node whose first input has that shape. */
  public static void check(Site site, Node node, Shape in) {
    int out = node.shape().channels();
    Op op = node.op();
    if (op instanceof Op.Dense) {
      check(site, "weights", "Use fewer units, or pool its input first.", out, in.size());
    } else if (op instanceof Op.Conv conv) {
      checkPadded(site, "padded input", in, conv.window());
      checkKernel(site, out, in.channels() / conv.groups(), conv.window());
    } else if (op instanceof Op.ConvTranspose conv) {
      checkPadded(site, "uncut output", node.shape(), conv.window());
      checkKernel(site, out, in.channels() / conv.groups(), conv.window());
    } else if (op instanceof Op.MaxPool pool) {
      checkPadded(site, "padded input", in, pool.window());
    } else if (op instanceof Op.AvgPool pool) {
      checkPadded(site, "padded input", in, pool.window());
    } else if (op instanceof Op.Embedding embedding) {
      check(site, "weights", "Use fewer tokens or a smaller size.", out, embedding.tokens());
    } else if (op instanceof Op.Pointwise) {
      check(site, "weights", "Use fewer units.", out, in.channels());
    } else if (op instanceof Op.Attention) {
      check(site, "weights", "Use fewer channels.", 3L * out, out);
      check(site, "queries, keys and values", "Use a shorter sequence.", 3L * out, in.width());
    } else if (op instanceof Op.Recurrent recurrent) {
      long units = out / recurrent.directions();
      long rows = recurrent.gates() * units;
      check(site, "weights", "Use fewer units.", rows, Math.max(units, in.channels()));
      check(site, "gates", "Use fewer units or a shorter sequence.", rows, in.width());
    }
  }

  private static void checkPadded(Site site, String what, Shape shape, Window window) {
    check(
        site,
        what,
        "Use less padding.",
        shape.channels(),
        Geometry.padded(window.y(), shape.height()),
        Geometry.padded(window.x(), shape.width()));
  }

  private static void checkKernel(Site site, int filters, int channels, Window window) {
    String repair = "Use fewer filters or a smaller kernel.";
    check(site, "weights", repair, filters, channels, window.y().size(), window.x().size());
  }

  private static void check(Site site, String what, String repair, long channels, long... sizes) {
    BigInteger each = BigInteger.ONE;
    for (long size : sizes) {
      each = each.multiply(BigInteger.valueOf(size));
    }
    BigInteger exact = each.multiply(BigInteger.valueOf(channels));
    BigInteger rounded = each.multiply(BigInteger.valueOf((channels + LANES - 1) / LANES * LANES));
    if (exact.compareTo(LIMIT) > 0) {
      throw site.reject(Message.TOO_LARGE, what, exact, "", LIMIT, repair);
    }
    if (rounded.compareTo(LIMIT) > 0) {
      String note = " with channels rounded up to a multiple of " + LANES;
      throw site.reject(Message.TOO_LARGE, what, rounded, note, LIMIT, repair);
    }
  }
}
