package dev.synapt.internal.opencl;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the JVM's signal handlers in place. HotSpot takes faults on purpose, for safepoints, null
 * checks and divisions. Drivers that compile with LLVM put handlers of their own over HotSpot's,
 * and two threads that fault at once under those end the process. They take Ctrl-C as well.
 *
 * <p>LLVM installs its handlers only once, unless one of them runs. So it is enough to take them
 * out after each call that may start a driver's compiler.
 *
 * <p>The application may install handlers during such a call, and those stay. A handler is a
 * driver's if its library also took a fault from the JVM, or offers OpenCL.
 */
final class Signals {
  private static final @Nullable Posix POSIX = connect();

  private Signals() {}

  /** Makes a call into a driver, and then takes out the handlers that the driver installed. */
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
    private static final int RTLD_LAZY = 1;
    private static final int SIGNALS = 32;
    private static final long WATCH_NANOS = 2_000_000;

    /** More than any system's {@code struct sigaction}, which starts with the handler. */
    private static final int ACTION_LONGS = 32;

    /** SIGSEGV, SIGFPE, SIGBUS and SIGILL, with the most urgent first. */
    private static final List<Integer> FAULTS = List.of(11, 8, Platform.isLinux() ? 7 : 10, 4);

    private final Function sigaction = NativeLibrary.getProcess().getFunction("sigaction");
    private final Function dladdr = NativeLibrary.getProcess().getFunction("dladdr");

    /** Held so that it stays loaded, and LLVM remembers that it has installed its handlers. */
    private @Nullable NativeLibrary pocl;

    /** One at a time, or a second call would take a driver's handlers for the JVM's. */
    synchronized <T> T keep(Supplier<T> call) {
      long[][] before = actions();
      Deque<long[][]> sightings = new ConcurrentLinkedDeque<>();
      sightings.push(before);
      Thread watcher = new Thread(() -> watch(sightings), "synapt-signals");
      watcher.setDaemon(true);
      watcher.start();
      try {
        return call.get();
      } finally {
        // Looking first for what has changed would leave the driver's handlers in place for longer.
        long[][] taken = new long[SIGNALS][ACTION_LONGS];
        for (int fault : FAULTS) {
          sigaction.invokeInt(new Object[] {fault, before[fault], taken[fault]});
        }
        watcher.interrupt();
        Set<String> drivers = new HashSet<>();
        for (int fault : FAULTS) {
          if (taken[fault][0] != before[fault][0]) {
            drivers.add(libraryOf(taken[fault][0]));
          }
        }
        for (int signal = 1; signal < SIGNALS; signal++) {
          restore(signal, before[signal], sightings, drivers);
        }
      }
    }

    /** Notes each change, newest first, since a driver may cover a handler installed meanwhile. */
    private void watch(Deque<long[][]> sightings) {
      while (!Thread.currentThread().isInterrupted()) {
        long[][] now = actions();
        long[][] last = sightings.getFirst();
        if (!Arrays.equals(now, last, (a, b) -> Long.compare(a[0], b[0]))) {
          sightings.push(now);
        }
        LockSupport.parkNanos(WATCH_NANOS);
      }
    }

    /** If a driver has the signal, gives it to the latest handler that was not a driver's. */
    private void restore(
        int signal, long[] before, Deque<long[][]> sightings, Set<String> drivers) {
      long handler = action(signal)[0];
      if (handler != before[0] && isDrivers(handler, drivers)) {
        long[] latest =
            sightings.stream()
                .map(sighting -> sighting[signal])
                .filter(action -> !isDrivers(action[0], drivers))
                .findFirst()
                .orElse(before);
        sigaction.invokeInt(new Object[] {signal, latest, null});
      }
    }

    private boolean isDrivers(long handler, Set<String> drivers) {
      String library = libraryOf(handler);
      return !library.isEmpty() && (drivers.contains(library) || offersOpenCl(library));
    }

    /** The file that holds a handler. It is empty for an up-call, SIG_DFL and SIG_IGN. */
    private String libraryOf(long handler) {
      try (Memory info = new Memory(4L * Native.POINTER_SIZE)) {
        return dladdr.invokeInt(new Object[] {new Pointer(handler), info}) == 0
            ? ""
            : info.getPointer(0).getString(0);
      }
    }

    /** Whether it has the function through which the loader enters every driver. */
    private static boolean offersOpenCl(String library) {
      try {
        open(library).getFunction("clGetExtensionFunctionAddress");
        return true;
      } catch (UnsatisfiedLinkError another) {
        return false;
      }
    }

    private static NativeLibrary open(String library) {
      return NativeLibrary.getInstance(library, Map.of(Library.OPTION_OPEN_FLAGS, RTLD_LAZY));
    }

    /**
     * PoCL has LLVM install its handlers and then takes its time to start, while other threads go
     * on faulting. Provoking that beforehand leaves them in place for microseconds only.
     */
    void disarmPocl() {
      Function install;
      try {
        pocl = open("libpocl.so.2");
        install = pocl.getFunction("LLVMEnablePrettyStackTrace");
      } catch (UnsatisfiedLinkError notInstalled) {
        return;
      }
      keep(() -> install.invoke(void.class, new Object[0]));
    }

    /** Each signal's action, by its number. */
    private long[][] actions() {
      long[][] actions = new long[SIGNALS][];
      Arrays.setAll(actions, this::action);
      return actions;
    }

    private long[] action(int signal) {
      long[] action = new long[ACTION_LONGS];
      sigaction.invokeInt(new Object[] {signal, null, action});
      return action;
    }
  }
}
