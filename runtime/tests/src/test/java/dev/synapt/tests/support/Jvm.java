package dev.synapt.tests.support;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Runs a main class in a JVM of its own, on the tests' class path.
 *
 * @param home the JDK's folder
 */
public record Jvm(Path home, List<String> flags) {
  /** The flag that adds the Vector API. */
  public static final String VECTOR_API = "--add-modules=jdk.incubator.vector";

  /** The JDK that runs the tests. */
  public static Jvm with(String... flags) {
    return new Jvm(Path.of(System.getProperty("java.home")), List.of(flags));
  }

  /** The JDK that SYNAPT_OTHER_JDK names. The test is skipped without one. */
  public static Jvm other(String... flags) {
    return new Jvm(Needs.named("SYNAPT_OTHER_JDK"), List.of(flags));
  }

  /** One of the JDK's programs. */
  public String tool(String name) {
    return home.resolve("bin").resolve(name).toString();
  }

  /** Runs it to its end, expects success, and returns what it printed. */
  public String succeed(Class<?> main, String... arguments) {
    return run(main, arguments).succeeded();
  }

  /** Runs it to its end. */
  public Command run(Class<?> main, String... arguments) {
    List<String> command = new ArrayList<>(List.of(tool("java")));
    // Otherwise a short test would see only the scalar twins of the vector code.
    command.add("-Dsynapt.twins=never");
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return Command.run(Path.of("").toAbsolutePath(), Map.of(), command);
  }
}
