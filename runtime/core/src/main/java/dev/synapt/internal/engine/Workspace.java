package dev.synapt.internal.engine;

import dev.synapt.internal.spec.Constants;
import dev.synapt.internal.spec.Formula;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Ports;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;

/**
 * One program's arrays for one model: it owns the derived ones, and lays out the rest in chunks.
 */
final class Workspace {
  static final float[][] NO_GRADIENTS = {};

  private static final int STALE = Integer.MAX_VALUE;

  /** Where arrays grow with a call, a chunk takes as many samples as fit in this many values. */
  private static final long BUDGET = 1 << 20;

  private final NetSpec net;
  private final Program program;
  private final List<Program.Slot> slots;
  private final float[][] parameters;
  private final Object[] derived;
  private final Object[] constants;
  private final int[] bounds;

  /** The derived arrays serve every pass whose first learning tensor is this one or a later one. */
  private volatile int readiness = STALE;

  Workspace(NetSpec net, Program program, float[][] parameters) {
    this.net = net;
    this.program = program;
    this.parameters = parameters;
    slots = program.slots();
    bounds = net.ports().bounds(program.chunk());
    derived = arrays(Use.DERIVED, 1);
    List<Integer> numbers = new ArrayList<>();
    for (Program.Slot slot : slots) {
      if (slot.use() == Use.CONSTANT) {
        numbers.add(slot.number());
      }
    }
    constants = net.constants().load(numbers);
  }

  Program program() {
    return program;
  }

  /** New arrays for the slots of one use, each {@code rows} times its declared length. */
  Object[] arrays(Use use, int rows) {
    Object[] arrays = new Object[slots.size()];
    for (int i = 0; i < arrays.length; i++) {
      if (slots.get(i).use() == use) {
        arrays[i] = array(slots.get(i), rows);
      }
    }
    return arrays;
  }

  /** Empty if it is to {@link #fit} each call. */
  private Object array(Program.Slot slot, int rows) {
    boolean later = net.ports().grows() && slot.use() != Use.DERIVED;
    int length = later ? 0 : Math.toIntExact(slot.length().evaluate(bounds) * rows);
    return slot.whole() ? new long[length] : new float[length];
  }

  /** A chunk that only goes forward, with every layer in prediction mode. */
  Chunk chunk() {
    Chunk chunk =
        chunk(
            new Chunk(net, program, parameters, NO_GRADIENTS, false),
            arrays(Use.WORKER, 1),
            new float[net.layers().size()][1 + Constants.SLACK]);
    share(arrays(Use.BATCH, program.chunk()), chunk);
    return chunk;
  }

  /**
   * A chunk of a worker that has those gradients and arrays. The batch's arrays are still to {@link
   * #share}.
   */
  Chunk chunk(float[][] gradients, Object[] ofWorker, float[][] modes) {
    return chunk(new Chunk(net, program, parameters, gradients, true), ofWorker, modes);
  }

  private Chunk chunk(Chunk chunk, Object[] ofWorker, float[][] modes) {
    int constant = 0;
    for (int i = 0; i < slots.size(); i++) {
      int number = slots.get(i).number();
      put(
          chunk,
          i,
          switch (slots.get(i).use()) {
            case INPUT -> chunk.inputs[number];
            case OUTPUT -> chunk.outputs[number];
            case TARGET -> chunk.target;
            case INPUT_GRADIENT -> chunk.inputGradient;
            case ROW_WEIGHT -> chunk.rowWeight;
            case COST -> chunk.cost;
            case KEY -> chunk.key;
            case MODE -> modes[number];
            case PARAMETER -> parameters[number];
            case GRADIENT -> chunk.gradients.length == 0 ? new float[0] : chunk.gradients[number];
            case CONSTANT -> constants[constant++];
            case DERIVED -> derived[i];
            case WORKER -> ofWorker[i];
            case BATCH -> new float[0];
            case CHUNK -> array(slots.get(i), 1);
          });
    }
    return chunk;
  }

  /** Gives a chunk the arrays that the whole batch shares. */
  void share(Object[] ofBatch, Chunk chunk) {
    for (int i = 0; i < slots.size(); i++) {
      if (slots.get(i).use() == Use.BATCH) {
        put(chunk, i, ofBatch[i]);
      }
    }
  }

  /** Gives a chunk a call's lengths and room for them. Returns how many samples it then takes. */
  int fit(Chunk chunk, Call call) {
    int[] sizes = chunk.sizes;
    int last = sizes.length - 1;
    System.arraycopy(call.sizes, 0, sizes, 0, last);
    boolean grows = net.ports().grows();
    int most = Math.min(program.chunk(), call.samples);
    for (int least = 1; grows && least < most; ) {
      sizes[last] = (least + most + 1) / 2;
      if (ownValues(sizes) <= BUDGET) {
        least = sizes[last];
      } else {
        most = sizes[last] - 1;
      }
    }
    int chunks = (call.samples - 1) / most + 1;
    int count = (call.samples - 1) / chunks + 1;
    sizes[last] = count;
    fitPorts(chunk.inputs, net.ports().inputs(), sizes);
    fitPorts(chunk.outputs, net.ports().outputs(), sizes);
    for (int i = 0; i < slots.size(); i++) {
      Program.Slot slot = slots.get(i);
      if (slot.use() == Use.INPUT || slot.use() == Use.OUTPUT) {
        put(chunk, i, (slot.use() == Use.INPUT ? chunk.inputs : chunk.outputs)[slot.number()]);
      } else if (grows && isOwn(slot)) {
        Object old = slot.whole() ? chunk.longs[i] : chunk.arrays[i];
        put(chunk, i, grown(old, length(slot, sizes)));
      }
    }
    return count;
  }

  private long ownValues(int[] sizes) {
    long values = 0;
    for (int i = 0; i < slots.size(); i++) {
      values += isOwn(slots.get(i)) ? length(slots.get(i), sizes) : 0;
    }
    return values;
  }

  private static boolean isOwn(Program.Slot slot) {
    return slot.use() == Use.CHUNK || slot.use() == Use.WORKER || slot.use() == Use.BATCH;
  }

  private static long length(Program.Slot slot, int[] sizes) {
    return slot.length().evaluate(sizes) * (slot.use() == Use.BATCH ? sizes[sizes.length - 1] : 1);
  }

  private void fitPorts(Object[] arrays, List<Ports.Port> ports, int[] sizes) {
    for (int i = 0; i < ports.size(); i++) {
      long values = Formula.product(ports.get(i).shape(), sizes) * sizes[sizes.length - 1];
      arrays[i] = grown(arrays[i], values + Constants.SLACK);
    }
  }

  /** The array, or a longer one. It grows by a quarter at least, so that rising lengths settle. */
  private Object grown(Object array, long length) {
    int present = Array.getLength(array);
    if (present >= length) {
      return array;
    }
    if (length > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          net.name() + " would need an array of " + length + " values for inputs of these sizes.");
    }
    int longer = (int) Math.min(Integer.MAX_VALUE - 8, Math.max(length, present * 5L / 4));
    return array instanceof long[] ? new long[longer] : new float[longer];
  }

  private static void put(Chunk chunk, int slot, Object array) {
    if (array instanceof long[] longs) {
      chunk.longs[slot] = longs;
    } else {
      chunk.arrays[slot] = (float[]) array;
    }
  }

  /** Notes that the parameters have changed. */
  void invalidate() {
    // Reading first spares a tiny network's step the fence of a volatile write.
    if (readiness != STALE) {
      readiness = STALE;
    }
  }

  boolean isPrepared(int firstLearning) {
    return program.stagesOf(Pass.PREPARE) == 0 || readiness <= firstLearning;
  }

  void markPrepared(int firstLearning) {
    readiness = firstLearning;
  }

  /**
   * Brings the derived arrays up to date on the calling thread. Many with a seat may ask at once.
   */
  void prepare(Chunk chunk) {
    if (!isPrepared(chunk.firstLearning)) {
      synchronized (this) {
        if (!isPrepared(chunk.firstLearning)) {
          program.run(Pass.PREPARE, chunk);
          markPrepared(chunk.firstLearning);
        }
      }
    }
  }
}
