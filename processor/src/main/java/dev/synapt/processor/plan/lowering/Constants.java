package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.plan.layout.Buffers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The constants that kernels load, numbered alike for all of a network's plans. */
public final class Constants {
  private final Map<Data, Buffer> buffers = new HashMap<>();
  private final List<Data> arrays = new ArrayList<>();

  /** None so far. */
  public Constants() {}

  /** Each one's cells in a row, with zeros after them for a vector that is read past the end. */
  public List<Data> arrays() {
    return List.copyOf(arrays);
  }

  Buffer buffer(Data data) {
    return buffers.computeIfAbsent(
        data,
        key -> {
          int size = data.size();
          List<Integer> shape = List.of(size + Buffer.SLACK);
          arrays.add(
              data.type().isReal()
                  ? Data.reals(data.type(), shape, place -> place < size ? data.real(place) : 0)
                  : Data.integers(
                      data.type(), shape, place -> place < size ? data.integer(place) : 0));
          return new Buffer(
              "",
              "constant" + arrays.size(),
              Buffer.Use.CONSTANT,
              arrays.size() - 1,
              Size.of(shape.get(0)),
              false,
              data.type().isInteger(),
              "",
              Buffers.words(Size.list(data.shape())));
        });
  }
}
