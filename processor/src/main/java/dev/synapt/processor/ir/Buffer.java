package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import org.jspecify.annotations.Nullable;

/**
 * An array of floats or longs, zero when allocated.
 *
 * @param layer the layer that owns it, or empty for the arrays that the runtime fills and reads
 * @param role its name within that layer, a Java identifier
 * @param number which tensor, layer, port or constant it is, for the uses that have several
 * @param length its length; for one sample if {@code perSample}
 * @param whole whether it holds longs
 * @param pattern buffers with equal patterns keep zeros in the same cells, and so may take turns in
 *     one array. Empty if no cell is counted on to be zero.
 * @param layout its sizes in words, outermost first
 */
public record Buffer(
    String layer,
    String role,
    Use use,
    int number,
    Size length,
    boolean perSample,
    boolean whole,
    String pattern,
    String layout) {
  /**
   * A kernel may read this far past a buffer's last value, into lanes whose results nobody uses.
   */
  public static final int SLACK = 32;

  /** Who fills a buffer and who shares it. The runtime has an enum with the same constants. */
  public enum Use {
    /** The samples' values of an input, in row-major order. */
    INPUT,
    /** The samples' values of an output, in row-major order. Guards follow the network's own. */
    OUTPUT,
    /** The samples' targets, or the gradient of their outputs, in row-major order. */
    TARGET,
    /** The gradient of the samples' inputs, in row-major order. */
    INPUT_GRADIENT,
    /** The factor on each sample's loss. */
    ROW_WEIGHT,
    /** Each sample's loss, before that factor. */
    COST,
    /** Each sample's dropout key, as the bits of a finite float. */
    KEY,
    /** One value: 1 if the layer is in training mode, else 0. */
    MODE,
    /** A saved tensor. */
    PARAMETER,
    /** One worker's running sum of a parameter's gradient. */
    GRADIENT,
    /** Values from the resource beside the class, shared by all models. */
    CONSTANT,
    /** Computed from parameters whenever they change, and shared by all workers. */
    DERIVED,
    /** A row for each sample of the whole batch, shared by all workers. */
    BATCH,
    /** One worker's own, whichever chunk it works on. */
    WORKER,
    /** One chunk's own. */
    CHUNK
  }

  /** Floats that all samples share. */
  public static Buffer shared(String layer, String role, Use use, Size length, String layout) {
    return new Buffer(layer, role, use, 0, length, false, false, "", layout);
  }

  /** The same cells under another name. */
  public Buffer as(String newRole, Use newUse, int newNumber) {
    return new Buffer(layer, newRole, newUse, newNumber, length, perSample, whole, pattern, layout);
  }

  /** The cell at an index. */
  public Expr.Load at(Affine index) {
    return new Expr.Load(this, index);
  }

  @Override
  public int hashCode() {
    return 31 * layer.hashCode() + role.hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Buffer buffer
        && layer.equals(buffer.layer)
        && role.equals(buffer.role)
        && use == buffer.use
        && whole == buffer.whole;
  }
}
