package dev.synapt.internal.opencl;

import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jocl.CL;
import org.jocl.CLException;
import org.jocl.cl_device_id;
import org.jocl.cl_platform_id;
import org.jspecify.annotations.Nullable;

/** Finds the machine's devices, once, and chooses among them. */
public final class Drivers {
  private static final String DEVICE = "synapt.opencl.device";
  private static final String TILING = "synapt.opencl.tiling";
  private static final String INSTALL =
      " Install your GPU's driver with its OpenCL part. To run on the CPU instead, install PoCL"
          + " (pocl-opencl-icd on Debian and Ubuntu).";

  private static @Nullable Survey survey;

  /** The devices, or why there are none. */
  private record Survey(List<Hardware> devices, String problem, @Nullable Throwable cause) {}

  private Drivers() {}

  /** The usable devices. */
  public static List<Hardware> devices() {
    return survey().devices;
  }

  /** The device that the system property names, else the most promising. */
  public static Hardware preferred() {
    Survey found = survey();
    if (found.devices.isEmpty()) {
      throw new IllegalStateException("OpenCL is unavailable: " + found.problem, found.cause);
    }
    String asked = System.getProperty(DEVICE, "").strip();
    if (asked.isEmpty()) {
      return found.devices.stream()
          .filter(device -> device.kind() == Device.Kind.GPU)
          .max(Comparator.comparingLong(device -> device.shared() ? 0 : device.memory()))
          .orElse(found.devices.get(0));
    }
    return found.devices.stream()
        .filter(device -> answersTo(device, asked))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "-D"
                        + DEVICE
                        + "="
                        + asked
                        + " names no OpenCL device. Give the index, or a part of the name, of one of "
                        + found.devices.stream().map(d -> d.index() + ": " + d.name()).toList()
                        + "."));
  }

  /** The tiling that the system property names, else the one that suits the device. */
  public static Tiling preferredTiling(Hardware device) {
    String asked = System.getProperty(TILING, "").strip();
    return switch (asked.toLowerCase(Locale.ROOT)) {
      case "" -> device.tiling();
      case "cpu" -> Tiling.CPU;
      case "gpu" -> Tiling.GPU;
      default ->
          throw new IllegalStateException(
              "-D" + TILING + "=" + asked + " names no tiling. Use cpu or gpu.");
    };
  }

  /** A small number is an index; a large one is a part of a name, as in "4090". */
  private static boolean answersTo(Hardware device, String asked) {
    return asked.matches("[0-9]{1,2}")
        ? device.index() == Integer.parseInt(asked)
        : device.name().toLowerCase(Locale.ROOT).contains(asked.toLowerCase(Locale.ROOT));
  }

  private static synchronized Survey survey() {
    if (survey == null) {
      try {
        survey = Signals.keep(Search::run);
      } catch (LinkageError missing) {
        survey =
            new Survey(
                List.of(),
                "JOCL or the OpenCL loader (libOpenCL.so.1, OpenCL.dll) could not be loaded."
                    + INSTALL,
                missing);
      } catch (IllegalStateException failure) {
        survey = new Survey(List.of(), String.valueOf(failure.getMessage()), failure);
      }
    }
    return survey;
  }

  /** A class of its own, so that a missing JOCL fails inside {@link #survey}. */
  private static final class Search {
    static Survey run() {
      Jocl.load();
      List<cl_platform_id> platforms = platforms();
      if (platforms.isEmpty()) {
        return new Survey(List.of(), "the OpenCL loader finds no platform." + INSTALL, null);
      }
      List<Hardware> devices = new ArrayList<>();
      RuntimeException failure = null;
      for (cl_platform_id platform : platforms) {
        try {
          for (cl_device_id id : devices(platform)) {
            if (Hardware.isUsable(id)) {
              devices.add(Hardware.describe(devices.size(), platform, id));
            }
          }
        } catch (IllegalStateException | CLException broken) {
          failure = broken; // One broken driver must not hide the others.
        }
      }
      return new Survey(
          List.copyOf(devices),
          "no platform has a device with OpenCL 1.2 and a compiler." + INSTALL,
          failure);
    }

    private static List<cl_platform_id> platforms() {
      int[] count = new int[1];
      try {
        if (CL.clGetPlatformIDs(0, null, count) != CL.CL_SUCCESS || count[0] == 0) {
          return List.of();
        }
      } catch (CLException none) {
        return List.of();
      }
      cl_platform_id[] platforms = new cl_platform_id[count[0]];
      Status.check(CL.clGetPlatformIDs(count[0], platforms, null), "list its platforms");
      return List.of(platforms);
    }

    private static List<cl_device_id> devices(cl_platform_id platform) {
      int[] count = new int[1];
      Status.check(
          CL.clGetDeviceIDs(platform, CL.CL_DEVICE_TYPE_ALL, 0, null, count), "find a device");
      cl_device_id[] ids = new cl_device_id[count[0]];
      Status.check(
          CL.clGetDeviceIDs(platform, CL.CL_DEVICE_TYPE_ALL, count[0], ids, null), "find a device");
      return List.of(ids);
    }
  }
}
