/** The second front end: an ONNX file becomes a network with its weights. */
@NullMarked
package dev.synapt.processor.onnx;

import org.jspecify.annotations.NullMarked;
