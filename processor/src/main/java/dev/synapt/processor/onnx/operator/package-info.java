/** The one definition of each operator, as values of the tensor graph. */
@NullMarked
package dev.synapt.processor.onnx.operator;

import org.jspecify.annotations.NullMarked;
