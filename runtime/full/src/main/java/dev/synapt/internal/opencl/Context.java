package dev.synapt.internal.opencl;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.ref.Cleaner;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jocl.CL;
import org.jocl.cl_context;
import org.jocl.cl_context_properties;
import org.jocl.cl_device_id;
import org.jspecify.annotations.Nullable;

/** What all models on one device share. It lasts as long as the JVM. */
final class Context {
  /** Frees what its owner has forgotten. Its thread is a daemon. */
  static final Cleaner CLEANER = Cleaner.create();

  private static final Map<Integer, Context> OPEN = new ConcurrentHashMap<>();

  private final Hardware hardware;
  private final cl_context handle;
  private final Ledger ledger;
  private @Nullable Executable descent;

  private Context(Hardware hardware) {
    this.hardware = hardware;
    ledger = new Ledger(hardware);
    cl_context_properties properties = new cl_context_properties();
    properties.addProperty(CL.CL_CONTEXT_PLATFORM, hardware.platformId());
    int[] status = new int[1];
    handle = Signals.keep(() -> CL.clCreateContext(properties, 1, devices(), null, null, status));
    Status.check(status[0], "open " + hardware.name());
  }

  static Context of(Hardware hardware) {
    return OPEN.computeIfAbsent(hardware.index(), index -> new Context(hardware));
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
  synchronized Executable descent() {
    if (descent == null) {
      String name = "descent.cl";
      try (InputStream in = Objects.requireNonNull(Context.class.getResourceAsStream(name), name)) {
        descent =
            Executable.build(this, name, new String(in.readAllBytes(), StandardCharsets.US_ASCII));
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot read " + name + ".", e);
      }
    }
    return descent;
  }
}
