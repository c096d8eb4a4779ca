package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Self-attention over a {@code {channels, length}} sequence, which keeps its shape.
 *
 * <p>Each position gets a query, a key and a value for each head. A head gives the mean of the
 * values, weighted by {@code softmax(query · key / √(channels / heads))}, and a last product mixes
 * the heads. The parameters are those of PyTorch's {@code MultiheadAttention}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Attention {
  /** The number of heads, which must divide the channels. */
  int heads();

  /** Whether a position sees only itself and those before it. */
  boolean causal() default false;

  /** Whether both products add a learned bias. */
  boolean bias() default true;
}
