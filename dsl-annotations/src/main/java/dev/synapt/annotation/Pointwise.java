package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A dense layer at each position or pixel, with weights {@code [units, channels]}.
 *
 * <p>The output has {@code units} channels and the input's sides.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Pointwise {
  /** The number of outputs at each position. */
  int units();

  /** The function applied to the result. */
  Activation activation() default Activation.NONE;

  /** Whether a learned bias is added. */
  boolean bias() default true;

  /** How {@code create} draws the initial weights. */
  Init init() default Init.AUTO;
}
