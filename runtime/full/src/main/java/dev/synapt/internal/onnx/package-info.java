/** The ONNX file format, as far as writing needs it. */
@NullMarked
package dev.synapt.internal.onnx;

import org.jspecify.annotations.NullMarked;
