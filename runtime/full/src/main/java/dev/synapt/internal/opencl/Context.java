package dev.synapt.internal.opencl;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.ref.Cleaner;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jocl.CL;
import org.jocl.cl_context;
import org.jocl.cl_context_properties;
import org.jocl.cl_device_id;

/** What all models on one device share. It lasts as long as the JVM. */
final class Context {
  /** Frees what its owner has forgotten. Its thread is a daemon. */
  static final Cleaner CLEANER = Cleaner.create();

  private static final Map<Integer, Context> OPEN = new ConcurrentHashMap<>();

  private final Hardware hardware;
  private final cl_context handle;
  private final Ledger ledger;
  private final Map<String, Executable> programs = new HashMap<>();
  private boolean tested;

  private Context(Hardware hardware) {
    this.hardware = hardware;
    ledger = new Ledger(hardware);
    cl_context_properties properties = new cl_context_properties();
    properties.addProperty(CL.CL_CONTEXT_PLATFORM, hardware.platformId());
    int[] status = new int[1];
    handle = Signals.keep(() -> CL.clCreateContext(properties, 1, devices(), null, null, status));
    Status.check(status[0], "open " + hardware.name());
  }

  /** The device's context, once the device has passed the {@link SelfTest}. */
  static Context of(Hardware hardware) {
    Context context = OPEN.computeIfAbsent(hardware.index(), index -> new Context(hardware));
    context.test();
    return context;
  }

  Hardware hardware() {
    return hardware;
  }

  cl_context handle() {
    return handle;
  }

  cl_device_id[] devices() {
    return new cl_device_id[] {hardware.id()};
  }

  Ledger ledger() {
    return ledger;
  }

  /** The optimisers' kernels. */
  Executable descent() {
    return program("descent.cl");
  }

  /** The kernels that fill arrays and test the device. */
  Executable host() {
    return program("host.cl");
  }

  private synchronized void test() {
    if (!tested) {
      SelfTest.run(this);
      tested = true;
    }
  }

  private synchronized Executable program(String name) {
    return programs.computeIfAbsent(
        name, key -> Executable.build(this, name, source(name), hardware.tiling()));
  }

  private static String source(String name) {
    try (InputStream in = Objects.requireNonNull(Context.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + name + ".", e);
    }
  }
}
