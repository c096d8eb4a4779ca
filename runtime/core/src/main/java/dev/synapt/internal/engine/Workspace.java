package dev.synapt.internal.engine;

import dev.synapt.internal.spec.NetSpec;
import java.util.List;

/**
 * One program's arrays for one model: it owns the derived ones, and lays out the rest in chunks.
 */
final class Workspace {
  static final float[][] NO_GRADIENTS = {};

  private static final int STALE = 0;
  private static final int READY = 1;
  private static final int READY_FOR_INPUT_GRADIENT = 2;

  private final NetSpec net;
  private final Program program;
  private final List<Program.Slot> slots;
  private final float[][] parameters;
  private final float[][] derived;
  private volatile int readiness = STALE;

  Workspace(NetSpec net, Program program, float[][] parameters) {
    this.net = net;
    this.program = program;
    this.parameters = parameters;
    slots = program.slots();
    derived = arrays(Use.DERIVED, 1);
  }

  Program program() {
    return program;
  }

  /** New arrays for the slots of one use, each {@code rows} times its declared length. */
  float[][] arrays(Use use, int rows) {
    float[][] arrays = new float[slots.size()][];
    for (int i = 0; i < arrays.length; i++) {
      if (slots.get(i).use() == use) {
        arrays[i] = new float[Math.multiplyExact(slots.get(i).number(), rows)];
      }
    }
    return arrays;
  }

  /** A chunk that only goes forward, with every layer in prediction mode. */
  Chunk chunk() {
    Chunk chunk =
        chunk(
            new Chunk(net, program, parameters, NO_GRADIENTS, false),
            arrays(Use.WORKER, 1),
            new float[net.layers().size()][1]);
    share(arrays(Use.BATCH, program.chunk()), chunk);
    return chunk;
  }

  /**
   * A chunk of a worker that has those gradients and arrays. The batch's arrays are still to {@link
   * #share}.
   */
  Chunk chunk(float[][] gradients, float[][] ofWorker, float[][] modes) {
    return chunk(new Chunk(net, program, parameters, gradients, true), ofWorker, modes);
  }

  private Chunk chunk(Chunk chunk, float[][] ofWorker, float[][] modes) {
    for (int i = 0; i < slots.size(); i++) {
      int number = slots.get(i).number();
      chunk.arrays[i] =
          switch (slots.get(i).use()) {
            case INPUT -> chunk.input;
            case OUTPUT -> chunk.output;
            case TARGET -> chunk.target;
            case INPUT_GRADIENT -> chunk.inputGradient;
            case ROW_WEIGHT -> chunk.rowWeight;
            case COST -> chunk.cost;
            case KEY -> chunk.key;
            case MODE -> modes[number];
            case PARAMETER -> parameters[number];
            case GRADIENT -> chunk.gradients.length == 0 ? new float[0] : chunk.gradients[number];
            case DERIVED -> derived[i];
            case WORKER -> ofWorker[i];
            case BATCH -> new float[0];
            case CHUNK -> new float[number];
          };
    }
    return chunk;
  }

  /** Gives a chunk the arrays that the whole batch shares. */
  void share(float[][] ofBatch, Chunk chunk) {
    for (int i = 0; i < slots.size(); i++) {
      if (slots.get(i).use() == Use.BATCH) {
        chunk.arrays[i] = ofBatch[i];
      }
    }
  }

  /** Notes that the parameters have changed. */
  void invalidate() {
    // Reading first spares a tiny network's step the fence of a volatile write.
    if (readiness != STALE) {
      readiness = STALE;
    }
  }

  boolean isPrepared(boolean inputGradient) {
    return program.stagesOf(Pass.PREPARE) == 0
        || readiness >= (inputGradient ? READY_FOR_INPUT_GRADIENT : READY);
  }

  void markPrepared(boolean inputGradient) {
    readiness = inputGradient ? READY_FOR_INPUT_GRADIENT : READY;
  }

  /**
   * Brings the derived arrays up to date on the calling thread. Many with a seat may ask at once.
   */
  void prepare(Chunk chunk) {
    if (!isPrepared(chunk.wantsInputGradient)) {
      synchronized (this) {
        if (!isPrepared(chunk.wantsInputGradient)) {
          program.run(Pass.PREPARE, chunk);
          markPrepared(chunk.wantsInputGradient);
        }
      }
    }
  }
}
