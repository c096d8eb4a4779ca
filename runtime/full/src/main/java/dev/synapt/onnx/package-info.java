/** Writes a model as ONNX, for other runtimes. To read one, see {@code @FromOnnx}. */
@NullMarked
package dev.synapt.onnx;

import org.jspecify.annotations.NullMarked;
