/** Groups a file's nodes into the layers and parameters that users train and save. */
@NullMarked
package dev.synapt.processor.onnx.layers;

import org.jspecify.annotations.NullMarked;
