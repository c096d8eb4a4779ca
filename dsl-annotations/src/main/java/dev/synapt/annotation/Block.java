package dev.synapt.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a group of layers, which a network or another block places by a method that returns it.
 *
 * <pre>
 * &#64;Block
 * interface Residual {
 *   &#64;Conv(filters = 16, kernel = 3, padding = 1) Layer conv();
 *   &#64;Add({"input", "conv"}) Layer sum();
 * }
 *
 * Residual first();
 * &#64;Repeat(3) List&lt;Residual&gt; rest();
 * </pre>
 *
 * <p>Inside, {@code "input"} is the block's input, and no layer outside can be named. Outside, the
 * method's name stands for the block's last layer. Each placing has parameters of its own, such as
 * {@code first.conv.weight} and {@code rest.0.conv.weight}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Block {}
