package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Looks up a learned vector for each id, in weights {@code [tokens, size]}.
 *
 * <p>It reads the network's input, a flat list of ids held in floats, and gives {@code {size,
 * length}}. A sample that is shorter than the declared length is filled up with −1. It gives what
 * it would give alone, followed by zeros.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Embedding {
  /** The number of different ids, which run from 0. */
  int tokens();

  /** The length of each vector. */
  int size();
}
