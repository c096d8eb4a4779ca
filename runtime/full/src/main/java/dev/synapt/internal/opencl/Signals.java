package dev.synapt.internal.opencl;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.NativeLibrary;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the JVM's signal handlers in place. HotSpot takes faults on purpose, for safepoints, null
 * checks and divisions. Drivers that compile with LLVM put handlers of their own over HotSpot's,
 * and two threads that fault at once under those end the process.
 *
 * <p>LLVM installs its handlers only once, unless one of them runs. So it is enough to put the
 * JVM's back after each call that may start a driver's compiler.
 */
final class Signals {
  private static final @Nullable Posix POSIX = connect();

  private Signals() {}

  /** Makes a call into a driver, and then undoes whatever it did to the handlers. */
  static <T> T keep(Supplier<T> call) {
    return POSIX == null ? call.get() : POSIX.keep(call);
  }

  private static @Nullable Posix connect() {
    if (System.getProperty("os.name", "").startsWith("Windows")) {
      return null;
    }
    try {
      Posix posix = new Posix();
      posix.disarmPocl();
      return posix;
    } catch (LinkageError unavailable) {
      System.getLogger("dev.synapt")
          .log(
              System.Logger.Level.WARNING,
              "Synapt cannot load JNA, and so cannot keep an OpenCL driver from replacing the JVM's"
                  + " signal handlers. Start java with LD_PRELOAD=$JAVA_HOME/lib/libjsig.so.",
              unavailable);
      return null;
    }
  }

  /** A class of its own, since JNA may be missing. */
  private static final class Posix {
    private static final int SIGSEGV = 11;
    private static final int RTLD_LAZY = 1;

    /** More than any system's {@code struct sigaction}. */
    private static final int ACTION_LONGS = 32;

    /** The standard signals, with the most urgent first. */
    private static final List<Integer> SIGNALS =
        IntStream.concat(IntStream.of(SIGSEGV), IntStream.rangeClosed(1, 31))
            .distinct()
            .boxed()
            .toList();

    private final Function sigaction = NativeLibrary.getProcess().getFunction("sigaction");

    /** Held so that it stays loaded, and LLVM remembers that it has installed its handlers. */
    private @Nullable NativeLibrary pocl;

    /** One at a time, or a second call would take a driver's handlers for the JVM's. */
    synchronized <T> T keep(Supplier<T> call) {
      List<long[]> before = SIGNALS.stream().map(this::action).toList();
      try {
        return call.get();
      } finally {
        // Looking first for what has changed would leave the driver's handlers in place for longer.
        for (int i = 0; i < SIGNALS.size(); i++) {
          sigaction.invokeInt(new Object[] {SIGNALS.get(i), before.get(i), null});
        }
      }
    }

    /**
     * PoCL has LLVM install its handlers and then takes its time to start, while other threads go
     * on faulting. Provoking that beforehand leaves them in place for microseconds only.
     */
    void disarmPocl() {
      Function install;
      try {
        pocl =
            NativeLibrary.getInstance("libpocl.so.2", Map.of(Library.OPTION_OPEN_FLAGS, RTLD_LAZY));
        install = pocl.getFunction("LLVMEnablePrettyStackTrace");
      } catch (UnsatisfiedLinkError notInstalled) {
        return;
      }
      keep(() -> install.invoke(void.class, new Object[0]));
    }

    private long[] action(int signal) {
      long[] action = new long[ACTION_LONGS];
      sigaction.invokeInt(new Object[] {signal, null, action});
      return action;
    }
  }
}
