/** All of Synapt's runtime: the core, with reports, ONNX export, least squares and OpenCL. */
@SuppressWarnings("requires-automatic") // JOCL, JNA and Hipparchus declare no modules.
module dev.synapt {
  requires transitive dev.synapt.core;
  requires transitive java.desktop;
  requires com.fasterxml.jackson.core;
  requires com.sun.jna;
  requires hipparchus.core;
  requires hipparchus.optim;
  requires jocl;
  requires static org.dhatim.fastexcel.reader;

  exports dev.synapt.leastsquares;
  exports dev.synapt.onnx;
  exports dev.synapt.opencl;
  exports dev.synapt.report;

  // For generated code alone. This is no public API.
  exports dev.synapt.internal.opencl;

  provides dev.synapt.internal.Accelerator with
      dev.synapt.internal.opencl.PreferredDevice;
  provides dev.synapt.internal.data.Workbooks with
      dev.synapt.internal.excel.ExcelService;
}
