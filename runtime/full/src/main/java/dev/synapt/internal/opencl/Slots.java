package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Program;
import dev.synapt.internal.engine.Use;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The arrays behind some of a plan's slots. The rest are its parent's: a chunk's parent has what a
 * whole batch shares, and that one's has what belongs to the model.
 */
final class Slots {
  private final List<Program.Slot> declared;
  private final Map<Use, List<Integer>> byUse;
  private final @Nullable Slots parent;
  private final @Nullable DeviceArray[] arrays;

  Slots(DevicePlan plan) {
    declared = plan.arrays();
    byUse = new EnumMap<>(Use.class);
    for (Use use : Use.values()) {
      byUse.put(
          use,
          IntStream.range(0, declared.size())
              .filter(slot -> declared.get(slot).use() == use)
              .boxed()
              .toList());
    }
    parent = null;
    arrays = new DeviceArray[declared.size()];
  }

  Slots(Slots parent) {
    this.parent = parent;
    declared = parent.declared;
    byUse = parent.byUse;
    arrays = new DeviceArray[declared.size()];
  }

  DeviceArray get(int slot) {
    DeviceArray own = arrays[slot];
    return own != null ? own : Objects.requireNonNull(parent).get(slot);
  }

  /** Whether the plan has a slot with that use and number. */
  boolean has(Use use, int number) {
    return find(use, number) >= 0;
  }

  /** The floats that the arrays of these uses take at those sizes. */
  long floats(Set<Use> uses, int[] sizes) {
    return uses.stream()
        .flatMap(use -> with(use).stream())
        .mapToLong(slot -> floats(slot, sizes))
        .sum();
  }

  /**
   * Gives each slot of these uses an array of at least {@code rows} times its length at those
   * sizes. One that is too short is freed first, and its successor is zero.
   */
  void fit(Memory memory, String purpose, Set<Use> uses, int[] sizes, int rows) {
    List<Integer> slots = new ArrayList<>();
    for (int slot = 0; slot < arrays.length; slot++) {
      DeviceArray old = arrays[slot];
      if (uses.contains(declared.get(slot).use())
          && (old == null || old.length() < floats(slot, sizes) * rows)) {
        memory.free(old == null ? List.of() : List.of(old));
        arrays[slot] = null;
        slots.add(slot);
      }
    }
    if (!slots.isEmpty()) {
      long[] lengths = slots.stream().mapToLong(slot -> floats(slot, sizes) * rows).toArray();
      List<DeviceArray> made = memory.allocate(purpose, lengths);
      for (int i = 0; i < slots.size(); i++) {
        arrays[slots.get(i)] = made.get(i);
      }
    }
  }

  /** Gives each slot of that use the array of its tensor or layer. */
  void bind(Use use, List<DeviceArray> byIndex) {
    with(use).forEach(slot -> arrays[slot] = byIndex.get(declared.get(slot).number()));
  }

  /** Gives every slot of that use one array. */
  void bind(Use use, DeviceArray array) {
    with(use).forEach(slot -> arrays[slot] = array);
  }

  /** Gives the first port of that use an array. */
  void bindPort(Use use, DeviceArray array) {
    arrays[find(use, 0)] = array;
  }

  /** The array of the first port of that use. */
  DeviceArray port(Use use) {
    return port(use, 0);
  }

  /** The array of a port or constant. */
  DeviceArray port(Use use, int number) {
    return get(find(use, number));
  }

  private int find(Use use, int number) {
    for (int slot : with(use)) {
      if (declared.get(slot).number() == number) {
        return slot;
      }
    }
    return -1;
  }

  private long floats(int slot, int[] sizes) {
    return declared.get(slot).length().evaluate(sizes) * (declared.get(slot).whole() ? 2 : 1);
  }

  private List<Integer> with(Use use) {
    return byUse.getOrDefault(use, List.of());
  }
}
