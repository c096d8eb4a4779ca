package dev.synapt.processor.layer;

import dev.synapt.annotation.Init;
import dev.synapt.processor.graph.Window;
import java.util.List;

/**
 * What a node computes before its nonlinearity. The node's shape fixes the number of filters and of
 * positions, so ONNX's {@code ceil_mode} and {@code output_padding} need no attribute here.
 */
public sealed interface Op {
  /** The network's input. */
  record Input() implements Op {}

  /** {@code W x + b} on the flattened input. */
  record Dense(boolean bias, Init init) implements Op {}

  /** A convolution. */
  record Conv(Window window, int groups, boolean bias, Init init) implements Op {}

  /** The transpose of the convolution that would take the output to the input. */
  record ConvTranspose(Window window, int groups, boolean bias, Init init) implements Op {}

  /** The maximum of each window. Every window must hold at least one real cell. */
  record MaxPool(Window window) implements Op {}

  /** The average of each window. Cells past the declared padding never count. */
  record AvgPool(Window window, boolean countPadding) implements Op {}

  /** Inverted dropout. */
  record Dropout(double drop) implements Op {}

  /** The input as it is: the carrier of a nonlinearity. */
  record Identity() implements Op {}

  /** Batch normalisation of each channel. */
  record BatchNorm(float epsilon, float momentum) implements Op {}

  /** The sum of two or more inputs of one shape. */
  record Add() implements Op {}

  /** The product of two or more inputs. One with sides of 1 scales each channel. */
  record Multiply() implements Op {}

  /** A row of a table for each id. */
  record Embedding(int tokens) implements Op {}

  /** The input plus a learned vector at each position. */
  record Positions() implements Op {}

  /** {@code W x + b} at each position. */
  record Pointwise(boolean bias, Init init) implements Op {}

  /** Normalisation across the channels at each position. */
  record LayerNorm(boolean bias, float epsilon) implements Op {}

  /** Self-attention. */
  record Attention(int heads, boolean causal, boolean bias) implements Op {}

  /** A state that is carried along a sequence. */
  sealed interface Recurrent extends Op {
    /** 1, or 2 if a second state runs backward. */
    int directions();

    /** Whether only the final states are given. */
    boolean last();

    /** The rows of the weights for each unit. */
    default int gates() {
      return this instanceof Lstm ? 4 : 3;
    }
  }

  /** A long short-term memory. */
  record Lstm(int directions, boolean last) implements Recurrent {}

  /** A gated recurrent unit. */
  record Gru(int directions, boolean last) implements Recurrent {}

  /** Each value repeated along the height and the width. */
  record Upsample(int y, int x) implements Op {}

  /** The inputs joined along one of the shape's sizes; axis 0 is the channels. */
  record Concat(int axis) implements Op {}

  /** The same values, in row-major order, with the node's shape. */
  record Reshape() implements Op {}

  /** Size {@code i} of the output is size {@code order[i]} of the input. */
  record Transpose(List<Integer> order) implements Op {}

  /** Along one of the shape's sizes, cell {@code i} is the input's {@code start + i · step}. */
  record Slice(int axis, int start, int step) implements Op {}

  /** The input placed at {@code (top, left)} in an output that is otherwise {@code value}. */
  record Pad(int top, int left, float value) implements Op {}

  /**
   * {@code scale · x + shift}, with two saved tensors that training leaves alone. Their shape has
   * the input's rank, and each of its sizes is the input's or 1.
   */
  record Scale(Shape constants) implements Op {}
}
