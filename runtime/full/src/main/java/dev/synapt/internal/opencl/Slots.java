package dev.synapt.internal.opencl;

import dev.synapt.internal.engine.Program;
import dev.synapt.internal.engine.Use;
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

  Slots(Program plan) {
    declared = plan.slots();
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

  /** Whether the plan has a slot with that use. */
  boolean has(Use use) {
    return !with(use).isEmpty();
  }

  /** Gives each slot of these uses an array of {@code rows} times its length, and returns them. */
  List<DeviceArray> allocate(Memory memory, String purpose, Set<Use> uses, int rows) {
    List<Integer> slots = uses.stream().flatMap(use -> with(use).stream()).sorted().toList();
    List<DeviceArray> made =
        memory.allocate(
            purpose,
            slots.stream().mapToLong(slot -> (long) declared.get(slot).number() * rows).toArray());
    for (int i = 0; i < slots.size(); i++) {
      arrays[slots.get(i)] = made.get(i);
    }
    return made;
  }

  /** Gives each slot of that use the array of its tensor or layer. */
  void bind(Use use, List<DeviceArray> byIndex) {
    with(use).forEach(slot -> arrays[slot] = byIndex.get(declared.get(slot).number()));
  }

  /** Gives every slot of that use one array. */
  void bind(Use use, DeviceArray array) {
    with(use).forEach(slot -> arrays[slot] = array);
  }

  /** The array of a use that has just one. */
  DeviceArray port(Use use) {
    return get(with(use).get(0));
  }

  private List<Integer> with(Use use) {
    return byUse.getOrDefault(use, List.of());
  }
}
