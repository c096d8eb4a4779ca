package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Enlarges a sequence or an image by repeating each value: nearest-neighbour upsampling. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Upsample {
  /** How many times longer each side becomes: one value, or {@code {height, width}}. */
  int[] factor();
}
