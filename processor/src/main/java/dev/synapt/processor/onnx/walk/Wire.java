package dev.synapt.processor.onnx.walk;

import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxNode;
import org.jspecify.annotations.Nullable;

/**
 * One of a file's tensors. Several may have the same value.
 *
 * @param producer null for an input or an initializer
 */
public record Wire(@Nullable OnnxNode producer, String name, Value value) {}
