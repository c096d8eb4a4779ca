/** Visits a file's nodes, and finds whether the samples of a batch stay apart. */
@NullMarked
package dev.synapt.processor.onnx.walk;

import org.jspecify.annotations.NullMarked;
