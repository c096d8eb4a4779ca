package dev.synapt;

import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.List;

/** Finds the layers that users name. */
final class Layers {
  private Layers() {}

  /** The layer of that name, or else all of those in the block of that name. */
  static List<LayerSpec> named(NetSpec net, String name) {
    List<LayerSpec> found =
        net.layers().stream().filter(layer -> layer.name().equals(name)).toList();
    if (found.isEmpty()) {
      found = net.layers().stream().filter(layer -> layer.name().startsWith(name + ".")).toList();
    }
    if (found.isEmpty()) {
      List<String> names = net.layers().stream().map(LayerSpec::name).toList();
      throw new IllegalArgumentException(
          net.name() + " has no layer \"" + name + "\". It has " + names + ".");
    }
    return found;
  }

  /** The tensors of that layer or block. */
  static List<TensorSpec> tensors(NetSpec net, String name) {
    return named(net, name).stream().flatMap(layer -> layer.tensors().stream()).toList();
  }
}
