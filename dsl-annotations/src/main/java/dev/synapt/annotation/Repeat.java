package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Places a {@link Block} several times in a row, on a method that returns a {@code List} of it.
 * Each reads the one before, so the block must give the shape that it gets.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Repeat {
  /** The number of blocks. */
  int value();
}
