package dev.synapt.processor.ir;

import dev.synapt.processor.graph.Size;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the indices, lengths and buffers of a kernel. One that changes nothing serves to visit
 * them.
 */
@FunctionalInterface
public interface Rewrite {
  /**
   * The index to use in place of {@code index}, which addresses {@code buffer} if that is given.
   */
  Affine apply(@Nullable Buffer buffer, Affine index);

  /** The length to use for the loop or limit of that name. */
  default Size count(String name, Size count) {
    return count;
  }

  /** The buffer to use in place of one. */
  default Buffer buffer(Buffer buffer) {
    return buffer;
  }

  /** Replaces every size, in indices and lengths alike. */
  static Rewrite ofSizes(UnaryOperator<Size> map) {
    return new Rewrite() {
      @Override
      public Affine apply(@Nullable Buffer buffer, Affine index) {
        return index.withSizes(map);
      }

      @Override
      public Size count(String name, Size count) {
        return map.apply(count);
      }
    };
  }
}
