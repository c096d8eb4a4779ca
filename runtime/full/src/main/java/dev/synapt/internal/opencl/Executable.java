package dev.synapt.internal.opencl;

import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import java.lang.ref.Reference;
import java.util.function.IntSupplier;
import org.jocl.CL;
import org.jocl.CLException;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jocl.cl_kernel;
import org.jocl.cl_program;
import org.jspecify.annotations.Nullable;

/** A source built for a device. The driver's program is released when nothing refers to this. */
final class Executable {
  private final cl_program program;

  private Executable(cl_program program) {
    this.program = program;
    Context.CLEANER.register(this, () -> CL.clReleaseProgram(program));
  }

  /** Builds a source, or loads what an earlier run built from it. */
  static Executable build(Context context, String name, String source, Tiling tiling) {
    String options = options(context.hardware(), tiling);
    BinaryCache cache = new BinaryCache(context.hardware(), options, source);
    byte[] binary = cache.read();
    cl_program program = binary == null ? null : load(context, binary, options);
    if (program == null) {
      cl_program compiled = compile(context, name, source, options);
      cache.write(() -> Signals.keep(() -> binary(compiled)));
      program = compiled;
    }
    return new Executable(program);
  }

  /** A new instance of a kernel, which the caller releases. */
  cl_kernel instantiate(String name) {
    int[] status = new int[1];
    cl_kernel kernel = CL.clCreateKernel(program, name, status);
    Reference.reachabilityFence(this);
    Status.check(status[0], "find the kernel " + name);
    return kernel;
  }

  /**
   * Only cores with 16 lanes are sure to have the 32 registers that eight rows need.
   *
   * <p>Where products share a launch, PoCL's optimiser for CPUs can let a group's first work-item
   * decide for all whether they store, so that some write past an array's end.
   */
  private static String options(Hardware hardware, Tiling tiling) {
    boolean unsafe =
        tiling == Tiling.GPU && hardware.isPocl() && hardware.kind() == Device.Kind.CPU;
    int lanes = hardware.lanes() >= 16 ? 16 : hardware.lanes() >= 8 ? 8 : 4;
    return "-cl-std=CL1.2 -cl-denorms-are-zero -w -DLANES="
        + lanes
        + " -DROWS="
        + (lanes == 16 ? 8 : 4)
        + (unsafe ? " -cl-opt-disable" : "");
  }

  private static cl_program compile(Context context, String name, String source, String options) {
    int[] created = new int[1];
    cl_program program =
        CL.clCreateProgramWithSource(context.handle(), 1, new String[] {source}, null, created);
    Status.check(created[0], "read " + name);
    int status = link(context, program, options);
    if (status == CL.CL_SUCCESS) {
      return program;
    }
    try {
      throw new IllegalStateException(
          "OpenCL could not build "
              + name
              + " for "
              + context.hardware().name()
              + " ("
              + CL.stringFor_errorCode(status)
              + "). Update the driver, or try the other tiling. "
              + Status.BACK_TO_CPU
              + " The driver's log:\n"
              + Info.text(
                  (size, into, needed) ->
                      CL.clGetProgramBuildInfo(
                          program,
                          context.hardware().id(),
                          CL.CL_PROGRAM_BUILD_LOG,
                          size,
                          into,
                          needed)));
    } finally {
      CL.clReleaseProgram(program);
    }
  }

  /** The program in a binary, or null if the driver will not have it. */
  private static @Nullable cl_program load(Context context, byte[] binary, String options) {
    int[] status = new int[1];
    cl_program program;
    try {
      program =
          CL.clCreateProgramWithBinary(
              context.handle(),
              1,
              context.devices(),
              new long[] {binary.length},
              new byte[][] {binary},
              new int[1],
              status);
    } catch (CLException refused) {
      return null;
    }
    if (status[0] != CL.CL_SUCCESS) {
      return null;
    }
    if (link(context, program, options) != CL.CL_SUCCESS) {
      CL.clReleaseProgram(program);
      return null;
    }
    return program;
  }

  private static int link(Context context, cl_program program, String options) {
    return statusOf(
        () ->
            Signals.keep(
                () -> CL.clBuildProgram(program, 1, context.devices(), options, null, null)));
  }

  /** Another library in this JVM may have turned JOCL's exceptions on. */
  private static int statusOf(IntSupplier call) {
    try {
      return call.getAsInt();
    } catch (CLException thrown) {
      return thrown.getStatus();
    }
  }

  /** The built program, or nothing if the driver does not give it out. */
  private static byte[] binary(cl_program program) {
    long length =
        Info.size(
            (size, into, needed) ->
                CL.clGetProgramInfo(program, CL.CL_PROGRAM_BINARY_SIZES, size, into, needed));
    byte[] binary = new byte[Math.toIntExact(length)];
    Pointer binaries = Pointer.to(Pointer.to(binary));
    return length > 0
            && CL.clGetProgramInfo(program, CL.CL_PROGRAM_BINARIES, Sizeof.POINTER, binaries, null)
                == CL.CL_SUCCESS
        ? binary
        : new byte[0];
  }
}
