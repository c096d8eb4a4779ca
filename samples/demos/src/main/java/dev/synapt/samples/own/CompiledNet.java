package dev.synapt.samples.own;

import dev.synapt.Model;
import dev.synapt.annotation.Network;
import dev.synapt.processor.SynaptProcessor;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.NullMarked;

/** A net whose interface was written while the sample ran, compiled as a user's build would. */
public final class CompiledNet {
  private static final String VECTOR = "jdk.incubator.vector";

  private final Class<?> generated;

  private CompiledNet(Class<?> generated) {
    this.generated = generated;
  }

  /**
   * Writes {@code NAME.java} into a folder, and compiles it into {@code generated/} and {@code
   * classes/} there. The interface must be in the default package.
   */
  public static CompiledNet compile(Path folder, String name, String source) {
    try {
      Path file = Files.writeString(folder.resolve(name + ".java"), source);
      Path classes = Files.createDirectories(folder.resolve("classes"));
      javac(file, Files.createDirectories(folder.resolve("generated")), classes);
      // The loader lives as long as the net does, and a folder needs no closing.
      URL[] path = {classes.toUri().toURL()};
      return new CompiledNet(
          new URLClassLoader(path, Model.class.getClassLoader()).loadClass(name + "Impl"));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write the net into " + folder + " (" + e + ").", e);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("The processor wrote no class for " + name + ".", e);
    }
  }

  /**
   * Uses a saved model, whose interface {@code NAME.java} lies beside it. Its folder is only read.
   */
  public static <T> T withSaved(Path model, String name, Function<Model, T> use) {
    Path source = model.resolveSibling(name + ".java");
    if (!Files.isRegularFile(source)) {
      throw new IllegalArgumentException(
          model + " needs the interface that it was trained with, but " + source + " is missing.");
    }
    try {
      Path scratch = Files.createTempDirectory("synapt-");
      try (Model net = compile(scratch, name, Files.readString(source)).load(model)) {
        return use.apply(net);
      } finally {
        PathUtils.deleteDirectory(scratch);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot compile " + source + " (" + e + ").", e);
    }
  }

  /** A model with seeded initial weights. */
  public Model create(long seed) {
    return call("create", long.class, seed);
  }

  /** A model with the weights in a file. */
  public Model load(Path file) {
    return call("load", Path.class, file);
  }

  private Model call(String factory, Class<?> type, Object argument) {
    try {
      return (Model) generated.getMethod(factory, type).invoke(null, argument);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void javac(Path file, Path sources, Path classes) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    if (compiler == null) {
      throw new IllegalStateException("This sample compiles a net, so it needs a JDK, not a JRE.");
    }
    try (StandardJavaFileManager files =
        compiler.getStandardFileManager(null, Locale.ROOT, StandardCharsets.UTF_8)) {
      files.setLocationFromPaths(
          StandardLocation.CLASS_PATH,
          Stream.of(Model.class, Network.class, NullMarked.class).map(CompiledNet::home).toList());
      files.setLocationFromPaths(StandardLocation.SOURCE_OUTPUT, List.of(sources));
      files.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, List.of(classes));
      boolean vector = ModuleLayer.boot().findModule(VECTOR).isPresent();
      List<String> options = vector ? List.of("--add-modules", VECTOR) : List.of();
      StringWriter messages = new StringWriter();
      JavaCompiler.CompilationTask task =
          compiler.getTask(messages, files, null, options, null, files.getJavaFileObjects(file));
      task.setProcessors(List.of(new SynaptProcessor()));
      if (!task.call()) {
        throw new IllegalStateException(file + " does not compile:\n" + messages);
      }
    }
  }

  private static Path home(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
