package dev.synapt.tests.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import dev.synapt.processor.SynaptProcessor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * An interface compiled at test time, as a user's build would, under {@code -Xlint:all}.
 *
 * @param name the interface's qualified name
 * @param folder where the sources, generated ones too, and the classes are
 */
public record Compiled(String name, Path folder, ClassLoader loader) {
  private static final Path ROOT = Path.of("target", "compiled").toAbsolutePath();

  /** Compiles with the Vector API, and fails on any warning but javac's own about that module. */
  public static Compiled of(String name, String source, String... options) {
    List<String> all = new ArrayList<>(List.of("--add-modules", "jdk.incubator.vector"));
    all.addAll(List.of(options));
    return with(name, source, all);
  }

  /**
   * The same for a net that nobody changes, which all the JVMs of one Maven build share if they are
   * of one JDK.
   */
  public static Compiled shared(String name, String source, String... options) {
    String build = System.getenv("SYNAPT_TEST_BUILD");
    if (build == null) {
      return of(name, source, options);
    }
    String key = build + Runtime.version() + List.of(options) + source;
    Path note = ROOT.resolve(UUID.nameUUIDFromBytes(key.getBytes(StandardCharsets.UTF_8)) + ".txt");
    try {
      if (Files.exists(note)) {
        return in(name, Path.of(Files.readString(note)));
      }
      Compiled compiled = of(name, source, options);
      Path draft = Files.writeString(compiled.folder.resolve("note"), compiled.folder.toString());
      Files.move(draft, note, StandardCopyOption.ATOMIC_MOVE);
      return compiled;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Compiles with exactly these extra options. */
  public static Compiled with(String name, String source, List<String> extra) {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    try (StandardJavaFileManager files =
        javac.getStandardFileManager(diagnostics, Locale.ROOT, StandardCharsets.UTF_8)) {
      Path folder = Files.createTempDirectory(Files.createDirectories(ROOT), "net");
      Path file =
          Files.writeString(
              folder.resolve(name.substring(name.lastIndexOf('.') + 1) + ".java"), source);
      List<String> options =
          new ArrayList<>(
              List.of(
                  "-Xlint:all,-path",
                  "-d",
                  folder.toString(),
                  "-sourcepath",
                  folder.toString(),
                  "-classpath",
                  System.getProperty("java.class.path")));
      options.addAll(extra);
      JavaCompiler.CompilationTask task =
          javac.getTask(null, files, diagnostics, options, null, files.getJavaFileObjects(file));
      task.setProcessors(List.of(new SynaptProcessor()));
      boolean compiled = task.call();
      assertThat(diagnostics.getDiagnostics())
          .as(source)
          .filteredOn(
              found ->
                  found.getKind() != Diagnostic.Kind.NOTE
                      && !found.getCode().contains("incubating"))
          .isEmpty();
      assertThat(compiled).isTrue();
      return in(name, folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The classes in a folder, loaded anew. */
  public static Compiled in(String name, Path folder) throws IOException {
    return new Compiled(
        name,
        folder,
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, Compiled.class.getClassLoader()));
  }

  /** {@code XImpl.create(seed)}. */
  public Model create(long seed) {
    return call("create", long.class, seed);
  }

  /** {@code XImpl.load(file)}. */
  public Model load(Path file) {
    return call("load", Path.class, file);
  }

  private Model call(String factory, Class<?> type, Object argument) {
    try {
      return (Model)
          loader.loadClass(name + "Impl").getMethod(factory, type).invoke(null, argument);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException thrown
          ? thrown
          : new IllegalStateException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
