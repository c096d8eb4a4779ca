package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import dev.synapt.processor.SynaptProcessor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file that cannot be compiled gives one error that names the cause. */
class ImportErrorsTest {
  private static final String UNSUPPORTED = "[OnnxUnsupported] Net0: m.onnx cannot be compiled:";
  private static final String UNREADABLE = "[OnnxUnreadable] Net0: m.onnx cannot be read: ";
  private static final Path SOUND = Path.of("src/test/resources/dev/synapt/tests/onnx");

  @TempDir Path folder;
  @TempDir Path work;

  @Test
  void everyUnsupportedNodeIsListed() {
    Sketch s = new Sketch(17, "n", 2, 4, 4);
    String odd = s.named("odd\n", "Relu", X, set("leak", 1));
    String mirror =
        s.named("mirror", "Pad", X, s.ints(0, 0, 1, 1, 0, 0, 1, 1), set("mode", "symmetric"));
    String volume = s.named("volume", "Det", s.op("Tanh", X));
    s.named("dice", "RandomUniformLike", s.op("Sum", odd, mirror, volume));
    s.write(folder.resolve("m.onnx"));
    assertThat(error("").lines().map(String::strip))
        .containsExactly(
            UNSUPPORTED,
            "\"odd?\" (Relu): its attribute \"leak\" is not supported.",
            "\"mirror\" (Pad): mode = \"symmetric\" is not supported.",
            "\"volume\" (Det): this operator is not supported. To stop before it, set outputs ="
                + " {\"v2\"}.",
            "\"dice\" (RandomUniformLike): this operator is not supported.");
  }

  @Test
  void nodesThatDoNotFit() {
    assertReason(
        "its weights [3, 5, 1, 1] in 1 groups do not fit 2",
        s -> s.op("Conv", X, s.weights(3, 5, 1, 1)));
    assertReason(
        "its kernel [5, 5] does not fit [4, 4]",
        s -> s.op("MaxPool", X, list("kernel_shape", 5, 5)));
    assertReason(
        "strides = [0, 1] must be 2 values of at least 1",
        s -> s.op("Conv", X, s.weights(1, 2, 1, 1), list("strides", 0, 1)));
    assertReason(
        "and the limit is 536,870,912",
        s -> s.op("Pad", X, s.ints(0, 0, 99999, 99999, 0, 0, 0, 0)));
    assertReason(
        "the index 2 is not between -2 and 1", s -> s.op("Gather", X, s.ints(2), set("axis", 1)));
    assertReason(
        "it cuts more than there is", s -> s.op("Pad", X, s.ints(0, -3, 0, 0, 0, 0, 0, 0)));
    assertReason("the size of its result depends on the input's values", s -> s.op("NonZero", X));
    assertReason(
        "it is in training mode",
        s -> {
          String each = s.weights(2);
          s.op("BatchNormalization", X, each, each, each, each, set("training_mode", 1));
        });
  }

  @Test
  void symbolicSizeComesFromTheAnnotation() {
    Sketch s = new Sketch(13, "n", 3, "height", "width");
    s.op("Relu", X);
    s.write(folder.resolve("m.onnx"));
    assertThat(error(""))
        .isEqualTo(
            "[OnnxInput] Net0: the input of m.onnx has the shape [n, 3, height, width], in which"
                + " only the batch may have no bound. Give one sample's sizes in numbers, as input ="
                + " {3, height, width}, or bound them with @Port(name = \"x\", shape = {-1, 3, -1,"
                + " -1}, max = ...).");
    assertThat(error(", input = {1, 8, 8}")).contains("which input = {1, 8, 8} does not fit");
    assertThat(error(", input = {3, 8, 8}, loss = Loss.LOG")).startsWith("[LossMismatch]");
    Model model = Imports.pretrained(folder.resolve("m.onnx"), ", input = {3, 1, 2}");
    assertThat(model.predict(new float[] {1, -2, 3, -4, 5, -6})).containsExactly(1, 0, 3, 0, 5, 0);
  }

  @Test
  void portsAndOutputsMustFitTheFile() {
    Sketch s = new Sketch(13, "n", 3);
    s.named("mix", "Softmax", X, set("axis", 0));
    s.write(folder.resolve("m.onnx"));
    assertThat(error(", ports = @Port(name = \"y\")"))
        .isEqualTo("[OnnxPort] Net0: m.onnx: it has no input \"y\". It has \"x\".");
    assertThat(error(", ports = @Port(name = \"x\", shape = {-1, 4})"))
        .contains("has the shape [n, 3], which shape = {-1, 4} does not fit");
    assertThat(error(", ports = @Port(name = \"x\", constant = 1)"))
        .contains("only a single number can be a constant");
    assertThat(error(", ports = {@Port(name = \"x\"), @Port(name = \"x\")}"))
        .contains("two ports name the input \"x\"");
    assertThat(error(", outputs = \"mix\"")).contains("The node of that name gives \"v0\"");
    assertThat(error(", loss = Loss.QUADRATIC")).startsWith("[OnnxLoss]").contains("samples mix");
  }

  @Test
  void filesThatAreNotWholeModels() throws IOException {
    Path file = folder.resolve("m.onnx");
    assertThat(error("")).startsWith("[OnnxNotFound] Net0: m.onnx was not found. Put it among");
    Files.writeString(file, "");
    assertThat(error("")).isEqualTo(UNREADABLE + "it is empty.");
    Files.writeString(file, "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n");
    assertThat(error("")).startsWith(UNREADABLE + "it is a Git LFS pointer");
    Files.writeString(file, "<!DOCTYPE html>");
    assertThat(error("")).startsWith(UNREADABLE + "it is a web page");
    Files.writeString(file, "PK\3\4");
    assertThat(error("")).startsWith(UNREADABLE + "it is a zip archive");
    new Sketch(99, "n", 2).write(file);
    assertThat(error(""))
        .isEqualTo(UNSUPPORTED + " it uses opset 99. Export it with one from 1 to 28.");
  }

  @Test
  void everyTruncationIsNamed() throws IOException {
    byte[] whole = Files.readAllBytes(SOUND.resolve("signal-11.onnx"));
    List<byte[]> cuts =
        IntStream.range(1, whole.length)
            .filter(length -> length < 40 || length > whole.length - 10 || length % 199 == 0)
            .mapToObj(length -> Arrays.copyOf(whole, length))
            .toList();
    assertThat(errorsOf(cuts)).hasSameSizeAs(cuts).allMatch(error -> error.contains("truncated"));
  }

  @Tag("slow")
  @Test
  void damagedFilesNeverBreakTheCompiler() throws IOException {
    Random random = new Random(1);
    List<byte[]> damaged = new ArrayList<>();
    for (String name : ExporterFilesTest.FILES) {
      byte[] whole = Files.readAllBytes(SOUND.resolve(name));
      for (int i = 0; i < 120; i++) {
        byte[] copy = whole.clone();
        copy[random.nextInt(copy.length)] ^= (byte) (1 << random.nextInt(8));
        copy[random.nextInt(copy.length)] = (byte) random.nextInt(9);
        damaged.add(copy);
      }
    }
    assertThat(errorsOf(damaged)).isNotEmpty().allMatch(error -> error.startsWith("[Onnx"));
  }

  @Test
  void externalDataStaysInItsFolder() throws IOException {
    Path outside = Files.write(work.resolve("outside.data"), new byte[16]);
    Files.createSymbolicLink(folder.resolve("link.data"), outside);
    Files.write(folder.resolve("short.data"), new byte[15]);
    for (String location : List.of(folder.relativize(outside) + "", outside + "", "link.data")) {
      assertThat(externalError(location)).endsWith("lies outside the model's folder.");
    }
    assertThat(externalError("short.data")).contains("its data file \"short.data\" is truncated");
    assertThat(externalError("none.data")).contains("its data file \"none.data\" is missing");
  }

  private String externalError(String location) {
    return error(s -> s.op("Mul", X, s.external(4, location, 0)));
  }

  private void assertReason(String reason, Consumer<Sketch> nodes) {
    assertThat(error(nodes)).startsWith(UNSUPPORTED).contains(reason);
  }

  private String error(Consumer<Sketch> nodes) {
    Sketch sketch = new Sketch(15, "n", 2, 4, 4);
    nodes.accept(sketch);
    sketch.write(folder.resolve("m.onnx"));
    return error("");
  }

  private String error(String attributes) {
    List<String> errors = errors(List.of("\"m.onnx\"" + attributes));
    assertThat(errors).hasSize(1);
    return errors.get(0);
  }

  private List<String> errorsOf(List<byte[]> files) throws IOException {
    List<String> values = new ArrayList<>();
    for (byte[] bytes : files) {
      values.add(
          "\"" + Files.write(folder.resolve(values.size() + ".onnx"), bytes).getFileName() + "\"");
    }
    return errors(values);
  }

  /** The errors of one interface for each of these arguments of the annotation. */
  private List<String> errors(List<String> arguments) {
    String source =
        IntStream.range(0, arguments.size())
            .mapToObj(
                i ->
                    "@FromOnnx(value = "
                        + arguments.get(i)
                        + ") interface Net"
                        + i
                        + " extends Model {}")
            .collect(
                Collectors.joining(
                    "\n", "import dev.synapt.Model; import dev.synapt.annotation.*;\n", ""));
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, null)) {
      Path out = Files.createTempDirectory(work, "out");
      Path file = Files.writeString(out.resolve("Nets.java"), source);
      List<String> options =
          List.of(
              "-proc:only",
              "-Xmaxerrs",
              "1000",
              "-d",
              out.toString(),
              "-Asynapt.modelDir=" + folder);
      JavaCompiler.CompilationTask task =
          javac.getTask(null, files, found, options, null, files.getJavaFileObjects(file));
      task.setProcessors(List.of(new SynaptProcessor()));
      task.call();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return found.getDiagnostics().stream()
        .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
        .map(diagnostic -> diagnostic.getMessage(Locale.ROOT))
        .toList();
  }
}
