package dev.synapt.internal.opencl;

import org.jocl.CL;

/** Turns OpenCL's status codes into errors. JOCL's own switch is global, and so is left alone. */
final class Status {
  /** The repair for whatever a device cannot do. */
  static final String BACK_TO_CPU = "Model.use(Backend.PORTABLE) moves a model back to the CPU.";

  private Status() {}

  /** Throws unless the status is success. {@code action} follows the words "could not". */
  static void check(int status, String action) {
    if (status != CL.CL_SUCCESS) {
      throw new IllegalStateException(
          "OpenCL could not "
              + action
              + ": "
              + CL.stringFor_errorCode(status)
              + " ("
              + status
              + ")."
              + (isShortage(status) ? " The device or its driver is short of memory." : ""));
    }
  }

  static boolean isShortage(int status) {
    return status == CL.CL_MEM_OBJECT_ALLOCATION_FAILURE
        || status == CL.CL_OUT_OF_RESOURCES
        || status == CL.CL_OUT_OF_HOST_MEMORY;
  }
}
