package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Normalises across the channels at each position: {@code weight · (x − mean) / √(variance + ε) +
 * bias}. Unlike {@link BatchNorm}, it does the same in training and in prediction.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface LayerNorm {
  /** Whether a learned bias is added. */
  boolean bias() default true;

  /** What is added to the variance. */
  double epsilon() default 1e-5;
}
