package dev.synapt.internal;

import dev.synapt.Backend;
import dev.synapt.annotation.FromOnnx;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.engine.Kernels;
import dev.synapt.internal.spec.Constants;
import dev.synapt.internal.spec.Formula;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.Packing;
import dev.synapt.internal.spec.Ports;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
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
  private static final int CONTRACT = 2;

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
      spec = builder.build(network.getSimpleName(), fingerprint);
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
    private final List<Ports.Port> inputs = new ArrayList<>();
    private final List<Ports.Port> outputs = new ArrayList<>();
    private final List<Ports.Length> lengths = new ArrayList<>();
    private final List<String> lengthNames = new ArrayList<>();
    private final List<Ports.Guard> guards = new ArrayList<>();
    private final List<Ports.Requirement> requirements = new ArrayList<>();
    private int samples;
    private boolean filled;
    private @Nullable List<Integer> input;
    private Constants.@Nullable Source resources;
    private String constants = "";
    private Loss loss = Loss.NONE;
    private @Nullable Supplier<DeviceSources> deviceSources;

    private Builder() {}

    /** Says that {@code predict} works, on samples of that shape. */
    public Builder predicts(int... shape) {
      input = list(shape);
      return this;
    }

    /** A size that varies. It comes before the formulas that name it. */
    public Builder length(String name, int least, int most) {
      lengths.add(new Ports.Length(name, least, most));
      lengthNames.add(name);
      return this;
    }

    /** The next input, with one sample's sizes. */
    public Builder input(String name, Ports.Type type, int batchAxis, String... shape) {
      inputs.add(new Ports.Port(name, type, Formula.parse(shape, lengthNames), batchAxis));
      return this;
    }

    /** The next output, with one sample's sizes. */
    public Builder output(String name, Ports.Type type, int batchAxis, String... shape) {
      outputs.add(new Ports.Port(name, type, Formula.parse(shape, lengthNames), batchAxis));
      return this;
    }

    /** The number of samples that {@code run} insists on. */
    public Builder samples(int count) {
      samples = count;
      return this;
    }

    /** Says that the input holds ids, filled up with −1. */
    public Builder filled() {
      filled = true;
      return this;
    }

    /** The next check on indices, which come from those inputs. */
    public Builder guard(String layer, String least, String most, String... sources) {
      guards.add(
          new Ports.Guard(
              layer,
              Formula.parse(least, lengthNames),
              Formula.parse(most, lengthNames),
              List.of(sources)));
      return this;
    }

    /** A check on the lengths, whose relation is {@code ==} or {@code <=}. */
    public Builder require(String layer, String left, String relation, String right) {
      requirements.add(
          new Ports.Requirement(
              layer,
              Formula.parse(left, lengthNames),
              Formula.parse(right, lengthNames),
              relation.equals("==")));
      return this;
    }

    /** The resource that holds the kernels' constants. */
    public Builder constants(Constants.Source source, String resource) {
      resources = source;
      constants = resource;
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
      Double[] boxed = new Double[values.length];
      for (int i = 0; i < values.length; i++) {
        boxed[i] = values[i];
      }
      layer().settings().put(name, List.of(boxed));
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
              new Packing(0, List.of(), List.of())));
      return this;
    }

    /** The normal distribution of the tensor's first values. */
    public Builder drawn(float mean, float deviation) {
      return revise(mean, deviation, tensor().packing());
    }

    /** The length of the tensor's packed array, and the sizes that its digits refer to. */
    public Builder packed(int length, int... shape) {
      layer()
          .tensors()
          .add(
              revise(
                      tensor().mean(),
                      tensor().deviation(),
                      new Packing(length, list(shape), new ArrayList<>()))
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

    private NetSpec build(String name, long fingerprint) {
      return new NetSpec(
          name,
          input == null ? List.of() : input,
          loss,
          Collections.unmodifiableList(layers),
          new Ports(
              List.copyOf(inputs),
              List.copyOf(outputs),
              List.copyOf(lengths),
              List.copyOf(guards),
              List.copyOf(requirements),
              samples,
              filled,
              input != null),
          new Constants(resources, constants, fingerprint));
    }

    private static List<Integer> list(int[] sizes) {
      Integer[] boxed = new Integer[sizes.length];
      for (int i = 0; i < sizes.length; i++) {
        boxed[i] = sizes[i];
      }
      return List.of(boxed);
    }
  }
}
