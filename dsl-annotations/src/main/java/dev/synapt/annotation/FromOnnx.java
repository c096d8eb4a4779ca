package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Compiles an ONNX file in place of {@link Network}. {@code NameImpl.pretrained()} returns the
 * model with the file's weights.
 *
 * <pre>
 * &#64;FromOnnx("digits.onnx")
 * public interface Digits extends Model {}
 * </pre>
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface FromOnnx {
  /**
   * The file, found beside the interface's package among the resources or under {@code
   * -Asynapt.modelDir}.
   */
  String value();

  /** One sample's shape, without the batch. Needed only where the file leaves a size symbolic. */
  int[] input() default {};

  /** What the file leaves open about its inputs: shapes, bounds on lengths, and constants. */
  Port[] ports() default {};

  /**
   * Any tensors of the graph, in place of the file's own outputs. What they do not need is dropped
   * before anything is checked.
   */
  String[] outputs() default {};

  /**
   * A function applied to the file's output. {@link Activation#SOFTMAX} turns scores or log
   * probabilities into the probabilities that {@link Loss#LOG} needs.
   */
  Activation activation() default Activation.NONE;

  /** What training minimises. The default only predicts, and gets no backward code. */
  Loss loss() default Loss.NONE;

  /** Whether convolutions may use fast transforms. */
  Arithmetic arithmetic() default Arithmetic.FASTEST;
}
