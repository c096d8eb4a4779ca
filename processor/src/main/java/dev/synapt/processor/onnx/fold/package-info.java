/**
 * Evaluates nodes whose inputs are constant. It uses StrictMath, so that every JDK writes the same
 * weights.
 */
@NullMarked
package dev.synapt.processor.onnx.fold;

import org.jspecify.annotations.NullMarked;
