package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * What an ONNX file leaves open about one of its inputs. Inputs that share a symbol in the file
 * share what a port says of it. A symbolic batch needs no port.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({})
public @interface Port {
  /** The input's name in the file. */
  String name();

  /** The whole shape, with −1 where a size varies from call to call. */
  int[] shape() default {};

  /** The bound on each varying size but the batch. */
  int max() default 0;

  /** A number that replaces a scalar input. */
  double constant() default Double.NaN;
}
