/** Synapt's core: prediction, training, data and model files, in pure Java. */
@SuppressWarnings("module") // dev.synapt is compiled after this module.
module dev.synapt.core {
  requires transitive dev.synapt.annotation;
  requires transitive org.jspecify;
  requires com.fasterxml.jackson.core;
  requires de.siegmar.fastcsv;
  requires jdk.management;
  // Only to read image files.
  requires static transitive java.desktop;

  exports dev.synapt;
  exports dev.synapt.data;
  exports dev.synapt.text;

  // For generated code alone. These are no public API.
  exports dev.synapt.internal;
  exports dev.synapt.internal.engine;
  exports dev.synapt.internal.spec;

  // For the rest of the runtime.
  exports dev.synapt.internal.data to
      dev.synapt;
  exports dev.synapt.internal.file to
      dev.synapt;

  uses dev.synapt.internal.Accelerator;
  uses dev.synapt.internal.data.Workbooks;
}
