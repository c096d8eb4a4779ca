package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * A long short-term memory that runs along a {@code {channels, length}} sequence from a state of
 * zeros, with the parameters of one layer of PyTorch's {@code LSTM}.
 *
 * <p>The output is {@code {units, length}}, or {@code {units}} with {@link #last}. A second
 * direction doubles the channels.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Lstm {
  /** The size of the state. */
  int units();

  /**
   * Whether a second one runs from the end to the start. Its channels follow those of the first.
   */
  boolean bidirectional() default false;

  /** Whether the output is each direction's final state alone. */
  boolean last() default false;
}
