package dev.synapt.tests.support;

import dev.synapt.Backend;
import dev.synapt.Model;
import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The ways of running a model that the numerical tests go through. */
public final class Backends {
  private Backends() {}

  /** A back end with its settings. {@code select} moves a model to it. */
  public record Variant(String name, Consumer<Model> select) {
    @Override
    public String toString() {
      return name;
    }
  }

  /** Those on the CPU and, where CI asks for everything, OpenCL as it runs on a GPU. */
  public static List<Variant> inCi() {
    List<Variant> variants = new ArrayList<>(cpu());
    if (Needs.allProvided()) {
      variants.add(
          new Variant("opencl", model -> Device.preferred().withTiling(Tiling.GPU).adopt(model)));
    }
    return variants;
  }

  /** Those on the CPU. */
  public static List<Variant> cpu() {
    return List.of(
        new Variant("vector", model -> model.use(Backend.VECTOR)),
        new Variant("portable", model -> model.use(Backend.PORTABLE)));
  }
}
