package dev.synapt.processor.emit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An abstract method of a network or a block. Its layers follow those of the method before it.
 *
 * @param block what it places, or null if it is a layer
 * @param repeats the length of the list that it gives, or 0 if it gives none
 */
public record LayerMethod(String name, @Nullable Block block, int repeats) {
  /**
   * An interface of layers.
   *
   * @param simpleNames its name after those of the types around it
   */
  public record Block(String packageName, List<String> simpleNames, List<LayerMethod> methods) {
    /** The number of its layers, with those of inner blocks. */
    public int size() {
      return methods.stream().mapToInt(LayerMethod::size).sum();
    }
  }

  /** The number of layers that it makes. */
  public int size() {
    return block == null ? 1 : Math.max(1, repeats) * block.size();
  }
}
