package dev.synapt.internal.opencl;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import dev.synapt.tests.support.Jvm;
import java.lang.reflect.Proxy;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** A driver's handlers go, and those that the application installs in the same call stay. */
@EnabledOnOs(OS.LINUX)
class SignalsTest {
  @Test
  void theApplicationsHandlersSurviveALongBuild() {
    assertThat(Jvm.with().succeed(Build.class)).contains("survived");
  }

  /** The maths library plays the driver, and the C library an application's native code. */
  static final class Build {
    private static final int ILL = 4;
    private static final int USR1 = 10;
    private static final int ALRM = 14;
    private static final int TERM = 15;
    private static final int XCPU = 24;
    private static final int WINCH = 28;
    private static final NativeLibrary C = NativeLibrary.getProcess();
    private static final Semaphore HANDLED = new Semaphore(0);

    private Build() {}

    public static void main(String[] arguments) throws InterruptedException {
      Function drivers = NativeLibrary.getInstance("m").getFunction("fegetround");
      Function applications = C.getFunction("getpid");
      long jvmOnIll = handler(ILL);
      long jvmOnTerm = handler(TERM);
      Signals.keep(
          () -> {
            handleInJava("USR1");
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            for (int signal : new int[] {ILL, USR1, ALRM, TERM, XCPU}) {
              install(signal, drivers);
            }
            handleInJava("ALRM");
            install(WINCH, applications);
            return true;
          });

      assertThat(handler(ILL)).isEqualTo(jvmOnIll);
      assertThat(handler(TERM)).isEqualTo(jvmOnTerm);
      assertThat(handler(XCPU)).as("SIG_DFL").isZero();
      assertThat(handler(WINCH)).isEqualTo(Pointer.nativeValue(applications));
      for (int signal : new int[] {USR1, ALRM}) {
        C.getFunction("raise").invokeInt(new Object[] {signal});
        assertThat(HANDLED.tryAcquire(1, TimeUnit.MINUTES)).as("signal %d", signal).isTrue();
      }
      System.out.println("survived");
    }

    /** By reflection, since javac warns of {@code sun.misc.Signal}. */
    private static void handleInJava(String name) {
      try {
        Class<?> signal = Class.forName("sun.misc.Signal");
        Class<?> handler = Class.forName("sun.misc.SignalHandler");
        Object counting =
            Proxy.newProxyInstance(
                Build.class.getClassLoader(),
                new Class<?>[] {handler},
                (proxy, method, given) -> {
                  HANDLED.release();
                  return null;
                });
        signal
            .getMethod("handle", signal, handler)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), counting);
      } catch (ReflectiveOperationException e) {
        throw new AssertionError(e);
      }
    }

    private static void install(int signal, Function handler) {
      C.getFunction("signal").invokePointer(new Object[] {signal, handler});
    }

    private static long handler(int signal) {
      long[] action = new long[32];
      C.getFunction("sigaction").invokeInt(new Object[] {signal, null, action});
      return action[0];
    }
  }
}
