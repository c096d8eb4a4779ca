package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The product of earlier layers, value by value. They have one shape, except that a flat layer, or
 * one with sides of 1, scales each channel of the others.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Multiply {
  /** The names of the layers multiplied; {@code "input"} is the network's input. */
  String[] value();

  /** The function applied to the result. */
  Activation activation() default Activation.NONE;
}
