package dev.synapt.processor.plan;

import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.layer.Shape;

/** The values of a chunk's samples in a buffer, with the strides that find each. */
record Tensor(Buffer buffer, Shape shape, int offset, int rowStride, int pitch, int channelStride) {
  /** Rounds a number of channels up to whole vectors. */
  static int pad(int channels) {
    return ceilDiv(channels, Kernel.ALIGNMENT) * Kernel.ALIGNMENT;
  }

  static int ceilDiv(int dividend, int divisor) {
    return -Math.floorDiv(-dividend, divisor);
  }

  /** Channels last, {@code pitch} of them to a pixel, inside a border of zeros. */
  static Tensor channelsLast(String layer, String role, Shape shape, int pitch, Border border) {
    int rowStride = Math.multiplyExact(border.left() + shape.width() + border.right(), pitch);
    int length = Math.multiplyExact(border.top() + shape.height() + border.bottom(), rowStride);
    String pattern = length == shape.size() ? "" : role + " " + shape + " " + pitch + " " + border;
    Buffer buffer = new Buffer(layer, role, Buffer.Use.CHUNK, length, true, pattern);
    return new Tensor(
        buffer, shape, border.top() * rowStride + border.left() * pitch, rowStride, pitch, 1);
  }

  /** An array that the runtime fills or reads, in PyTorch's order. */
  static Tensor port(String role, Buffer.Use use, Shape shape) {
    Buffer buffer = Buffer.perSample("", role, use, shape.size());
    return new Tensor(buffer, shape, 0, shape.width(), 1, shape.height() * shape.width());
  }

  Expr.Load at(Point point) {
    return buffer.at(
        Affine.of(Kernel.FROM)
            .plus(point.sample())
            .times(buffer.length())
            .plus(point.y().times(rowStride))
            .plus(point.x().times(pitch))
            .plus(point.channel().times(channelStride))
            .plus(offset));
  }
}
