package dev.synapt.internal;

import dev.synapt.Backend;
import dev.synapt.annotation.FromOnnx;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.engine.Kernels;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Packing;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What all models of one generated class share: its structure and its kernels. The constructor's
 * signature never changes, so that a class from any version gets as far as the check of versions.
 */
public final class Blueprint {
  /** The version of what generated code and the runtime expect of each other. */
  private static final int CONTRACT = 1;

  private final int contract;
  private final Class<?> network;
  private final long fingerprint;
  private final Consumer<Builder> description;
  private final Builder builder = new Builder();
  private @Nullable NetSpec spec;
  private @Nullable DeviceSources deviceSources;

  /** Keeps the description for the first model, so that a mismatch is thrown from its factory. */
  public Blueprint(
      int contract, Class<?> network, long fingerprint, Consumer<Builder> description) {
    this.contract = contract;
    this.network = network;
    this.fingerprint = fingerprint;
    this.description = description;
  }

  synchronized NetSpec spec() {
    if (spec == null) {
      check();
      description.accept(builder);
      spec = builder.build(network.getSimpleName());
    }
    return spec;
  }

  boolean isImported() {
    return network.isAnnotationPresent(FromOnnx.class);
  }

  /** The kernels for a back end on the CPU, or null if none were generated. */
  synchronized @Nullable Supplier<Kernels> kernels(Backend backend) {
    return builder.kernels.get(backend);
  }

  /** The OpenCL kernels. All models share them, and so each is built once. */
  synchronized DeviceSources deviceSources() {
    if (deviceSources == null) {
      deviceSources = Objects.requireNonNull(builder.deviceSources).get();
    }
    return deviceSources;
  }

  private void check() {
    if (contract != CONTRACT) {
      throw new IllegalStateException(
          "The class generated for "
              + network.getName()
              + " is from "
              + (contract > CONTRACT ? "a newer" : "an older")
              + " version of Synapt than this runtime (it needs contract "
              + contract
              + ", and the runtime has "
              + CONTRACT
              + "). Use the same version of synapt-processor and synapt-runtime, and compile again.");
    }
    if (Fingerprint.of(network) != fingerprint) {
      throw new IllegalStateException(
          "The class generated for "
              + network.getName()
              + " is stale: the interface has changed since."
              + " Compile again with synapt-processor on the annotation processor path.");
    }
  }

  /** Takes a generated description. Each call refers to the layer or tensor begun last. */
  public static final class Builder {
    private final Map<Backend, Supplier<Kernels>> kernels = new EnumMap<>(Backend.class);
    private final List<LayerSpec> layers = new ArrayList<>();
    private final List<TensorSpec> tensors = new ArrayList<>();
    private List<Integer> input = List.of();
    private Loss loss = Loss.NONE;
    private @Nullable Supplier<DeviceSources> deviceSources;

    private Builder() {}

    /** The input's shape. */
    public Builder input(int... shape) {
      input = list(shape);
      return this;
    }

    /** The loss. */
    public Builder loss(Loss kind) {
      loss = kind;
      return this;
    }

    /** Begins a layer. */
    public Builder layer(String name, String kind, String activation, int... shape) {
      layers.add(
          new LayerSpec(
              name,
              kind,
              new ArrayList<>(),
              list(shape),
              activation,
              new LinkedHashMap<>(),
              new ArrayList<>()));
      return this;
    }

    /** The layers that it reads. */
    public Builder from(String... names) {
      layer().inputs().addAll(List.of(names));
      return this;
    }

    /** One of its settings. */
    public Builder set(String name, double... values) {
      layer().settings().put(name, Arrays.stream(values).boxed().toList());
      return this;
    }

    /** Begins one of its tensors. */
    public Builder tensor(String field, TensorSpec.Role role, int... shape) {
      tensors.add(
          new TensorSpec(
              tensors.size(),
              layer().name(),
              field,
              list(shape),
              role,
              0,
              0,
              new Packing(0, List.of())));
      return this;
    }

    /** The normal distribution of the tensor's first values. */
    public Builder drawn(float mean, float deviation) {
      return revise(mean, deviation, tensor().packing());
    }

    /** The length of the tensor's packed array. */
    public Builder packed(int length) {
      layer()
          .tensors()
          .add(
              revise(tensor().mean(), tensor().deviation(), new Packing(length, new ArrayList<>()))
                  .tensor());
      return this;
    }

    /** A term of the tensor's {@link Packing}. */
    public Builder digit(int axis, int divisor, int modulus, int stride) {
      tensor().packing().digits().add(new Packing.Digit(axis, divisor, modulus, stride));
      return this;
    }

    /** The portable kernels. */
    public void portable(Supplier<Kernels> supplier) {
      kernels.put(Backend.PORTABLE, supplier);
    }

    /** The vector kernels, which are loaded only if the JVM has the Vector API. */
    public void vector(Supplier<Kernels> supplier) {
      kernels.put(Backend.VECTOR, supplier);
    }

    /** The OpenCL kernels. */
    public void openCl(Supplier<DeviceSources> supplier) {
      deviceSources = supplier;
    }

    private Builder revise(float mean, float deviation, Packing packing) {
      TensorSpec old = tensor();
      tensors.set(
          old.index(),
          new TensorSpec(
              old.index(),
              old.layer(),
              old.field(),
              old.shape(),
              old.role(),
              mean,
              deviation,
              packing));
      return this;
    }

    private LayerSpec layer() {
      return layers.get(layers.size() - 1);
    }

    private TensorSpec tensor() {
      return tensors.get(tensors.size() - 1);
    }

    private NetSpec build(String name) {
      return new NetSpec(name, input, loss, Collections.unmodifiableList(layers));
    }

    private static List<Integer> list(int[] sizes) {
      return Arrays.stream(sizes).boxed().toList();
    }
  }
}
