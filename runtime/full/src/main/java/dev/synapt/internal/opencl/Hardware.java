package dev.synapt.internal.opencl;

import dev.synapt.opencl.Device;
import dev.synapt.opencl.Tiling;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jocl.CL;
import org.jocl.cl_device_id;
import org.jocl.cl_platform_id;

/**
 * A device as its driver describes it.
 *
 * @param shared whether its memory is the host's
 * @param largestBuffer in bytes, as are {@code memory} and {@code localMemory}
 * @param largestGroup the most work-items in a one-dimensional work-group
 * @param lanes the floats in one of its vector registers
 */
@SuppressWarnings("exports") // The package is exported for generated code, which never sees this.
public record Hardware(
    int index,
    cl_platform_id platformId,
    cl_device_id id,
    String platform,
    String name,
    String driver,
    Device.Kind kind,
    int computeUnits,
    long memory,
    boolean shared,
    long largestBuffer,
    long localMemory,
    long largestGroup,
    int lanes) {
  /** The most work-items in a group of the GPU tiling. */
  static final int GROUP = 256;

  /** More bytes of local memory than any such group takes. */
  private static final int LOCAL_BYTES = 18 << 10;

  static Hardware describe(int index, cl_platform_id platform, cl_device_id id) {
    long type = info(id, CL.CL_DEVICE_TYPE).getLong();
    return new Hardware(
        index,
        platform,
        id,
        Info.text(
            (size, into, needed) ->
                CL.clGetPlatformInfo(platform, CL.CL_PLATFORM_NAME, size, into, needed)),
        Info.text(query(id, CL.CL_DEVICE_NAME)),
        Info.text(query(id, CL.CL_DRIVER_VERSION)),
        (type & CL.CL_DEVICE_TYPE_GPU) != 0
            ? Device.Kind.GPU
            : (type & CL.CL_DEVICE_TYPE_CPU) != 0 ? Device.Kind.CPU : Device.Kind.OTHER,
        info(id, CL.CL_DEVICE_MAX_COMPUTE_UNITS).getInt(),
        info(id, CL.CL_DEVICE_GLOBAL_MEM_SIZE).getLong(),
        isShared(id),
        info(id, CL.CL_DEVICE_MAX_MEM_ALLOC_SIZE).getLong(),
        info(id, CL.CL_DEVICE_LOCAL_MEM_SIZE).getLong(),
        Math.min(
            Info.size(query(id, CL.CL_DEVICE_MAX_WORK_GROUP_SIZE)),
            Info.size(query(id, CL.CL_DEVICE_MAX_WORK_ITEM_SIZES))),
        info(id, CL.CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT).getInt());
  }

  /** Whether it is there, has a compiler, speaks OpenCL 1.2 and orders bytes as the host does. */
  static boolean isUsable(cl_device_id id) {
    return info(id, CL.CL_DEVICE_AVAILABLE).getInt() != 0
        && info(id, CL.CL_DEVICE_COMPILER_AVAILABLE).getInt() != 0
        && !Info.text(query(id, CL.CL_DEVICE_VERSION)).matches("OpenCL 1\\.[01]\\b.*")
        && (info(id, CL.CL_DEVICE_ENDIAN_LITTLE).getInt() != 0)
            == (ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN);
  }

  /** The tiling that suits it. */
  public Tiling tiling() {
    return kind != Device.Kind.CPU && holdsGroups() ? Tiling.GPU : Tiling.CPU;
  }

  /** Whether the GPU tiling is within its limits. */
  boolean holdsGroups() {
    return largestGroup >= GROUP && localMemory >= LOCAL_BYTES;
  }

  boolean isPocl() {
    return platform.equals("Portable Computing Language");
  }

  @SuppressWarnings("deprecation") // OpenCL 2.0 deprecates the query, but drivers still answer it.
  private static boolean isShared(cl_device_id id) {
    return info(id, CL.CL_DEVICE_HOST_UNIFIED_MEMORY).getInt() != 0;
  }

  private static ByteBuffer info(cl_device_id id, int name) {
    return Info.bytes(query(id, name));
  }

  private static Info query(cl_device_id id, int name) {
    return (size, into, needed) -> CL.clGetDeviceInfo(id, name, size, into, needed);
  }
}
