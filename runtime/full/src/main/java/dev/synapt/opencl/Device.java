package dev.synapt.opencl;

import dev.synapt.Model;
import dev.synapt.internal.Engines;
import dev.synapt.internal.opencl.DeviceEngine;
import dev.synapt.internal.opencl.Drivers;
import dev.synapt.internal.opencl.Hardware;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An OpenCL device, with the tiling that models will use on it.
 *
 * <pre>{@code
 * Device.all().forEach(System.out::println);
 * Device.all().get(1).adopt(net);
 * }</pre>
 *
 * <p>{@code net.use(Backend.OPENCL)} is enough where the {@link #preferred} device will do.
 */
public final class Device {
  /** What sort of processor a device is. */
  public enum Kind {
    /** A graphics processor. */
    GPU,
    /** The host's own processor. */
    CPU,
    /** An accelerator of another sort. */
    OTHER
  }

  private final Hardware hardware;
  private final Tiling tiling;

  private Device(Hardware hardware, Tiling tiling) {
    this.hardware = hardware;
    this.tiling = tiling;
  }

  /** The devices that can build and run kernels. If there is none, {@link #preferred} says why. */
  public static List<Device> all() {
    return Drivers.devices().stream().map(found -> new Device(found, found.tiling())).toList();
  }

  /**
   * The device that {@code Backend.OPENCL} stands for: the one whose index, or a part of whose
   * name, is in the system property {@code synapt.opencl.device}, else the GPU with the most memory
   * of its own, else the first. The property {@code synapt.opencl.tiling} forces its tiling.
   *
   * @throws IllegalStateException with the cause and the repair, if there is no such device
   */
  public static Device preferred() {
    Hardware chosen = Drivers.preferred();
    return new Device(chosen, Drivers.preferredTiling(chosen));
  }

  /** The same device with that tiling. */
  public Device withTiling(Tiling forced) {
    return new Device(hardware, Objects.requireNonNull(forced, "tiling"));
  }

  /**
   * Moves a model, with its present weights, to this device. {@link Model#close} frees its memory
   * there, and {@link Model#use} moves it back.
   *
   * @throws IllegalStateException with the cause, if its kernels do not build or it does not fit;
   *     the model then stays where it was
   */
  public void adopt(Model model) {
    Engines.move(model, (net, sources) -> new DeviceEngine(net, sources, hardware, tiling));
  }

  /** Its place in {@link #all}. */
  public int index() {
    return hardware.index();
  }

  /** The name that its driver gives it. */
  public String name() {
    return hardware.name();
  }

  /** The name of its OpenCL platform. */
  public String platform() {
    return hardware.platform();
  }

  /** The version of its driver. */
  public String driver() {
    return hardware.driver();
  }

  /** What sort of processor it is. */
  public Kind kind() {
    return hardware.kind();
  }

  /** The number of its cores or multiprocessors. */
  public int computeUnits() {
    return hardware.computeUnits();
  }

  /** Its global memory, in bytes. */
  public long memory() {
    return hardware.memory();
  }

  /** The tiling: the one that suits the device's kind and limits, unless another was forced. */
  public Tiling tiling() {
    return tiling;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Device device && index() == device.index() && tiling == device.tiling;
  }

  @Override
  public int hashCode() {
    return Objects.hash(index(), tiling);
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d: %s (%s, %d compute units, %.1f GB, %s %s, %s tiling)",
        index(),
        name(),
        kind(),
        computeUnits(),
        memory() / 1e9,
        platform(),
        driver(),
        tiling);
  }
}
