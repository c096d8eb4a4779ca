package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.onnx.file.Constant;

/** What is known of one of a file's tensors. */
sealed interface Value permits Flow, Value.Known, Value.Lost {
  /**
   * A constant, at each of the two batch sizes in {@link Batch}. They differ where it was computed
   * from the size of the batch.
   */
  record Known(Constant first, Constant second) implements Value {
    static Known of(Constant constant) {
      return new Known(constant, constant);
    }

    boolean varies() {
      return !first.equals(second) && !first.sameAs(second);
    }
  }

  /**
   * The result of a node that failed, of which not even the shape is known.
   *
   * @param flows whether it depends on the values of the network's input
   */
  record Lost(boolean flows) implements Value {}

  /** Whether it depends on the values of the network's input. */
  default boolean flows() {
    return this instanceof Flow;
  }
}
