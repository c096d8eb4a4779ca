package dev.synapt.tests.onnx;

import static dev.synapt.tests.onnx.Sketch.X;
import static dev.synapt.tests.onnx.Sketch.list;
import static dev.synapt.tests.onnx.Sketch.set;
import static org.assertj.core.api.Assertions.assertThat;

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
    String elu = s.named("act", "Elu", X);
    String gate = s.named("gate", "Mul", elu, s.op("Sigmoid", X));
    String odd = s.named("odd\n", "Relu", gate, set("leak", 1));
    String mirror =
        s.named("mirror", "Pad", odd, s.ints(0, 0, 1, 1, 0, 0, 1, 1), set("mode", "symmetric"));
    String up = s.named("up", "Resize", s.op("Relu", mirror));
    String sizes = s.op("Slice", s.op("Shape", up), s.ints(0), s.ints(4));
    s.named("sum", "CumSum", s.op("Reshape", up, sizes), s.ints(1));
    s.write(folder.resolve("m.onnx"));
    assertThat(error("").lines().map(String::strip))
        .containsExactly(
            UNSUPPORTED,
            "\"act\" (Elu): this operator is not supported, except on constants.",
            "\"gate\" (Mul): a product of two layers is supported only as a part of SiLU or GELU.",
            "\"odd?\" (Relu): its attribute \"leak\" is not supported.",
            "\"mirror\" (Pad): mode = \"symmetric\" is not supported.",
            "\"up\" (Resize): this operator is not supported, except on constants.",
            "\"sum\" (CumSum): this operator is not supported, except on constants.");
  }

  @Test
  void samplesMustStayApart() {
    assertReason("it mixes the samples of a batch", s -> s.op("Softmax", X, set("axis", 0)));
    assertReason("it mixes the samples", s -> s.op("Slice", X, s.ints(0), s.ints(100)));
    assertReason("it mixes the samples", s -> s.op("Gather", X, s.ints(0)));
    assertReason("it mixes the samples", s -> s.op("Split", X));
    assertReason("it moves the batch out of the first axis", s -> s.op("Transpose", X));
    assertReason("it moves the batch out", s -> s.op("Reshape", X, s.ints(1, -1)));
    assertReason(
        "its output's first axis is not the batch", s -> s.op("Flatten", X, set("axis", 2)));
    assertReason(
        "must be a constant",
        s ->
            s.op(
                "Div", X, s.op("Cast", s.op("Gather", s.op("Shape", X), s.ints(0)), set("to", 1))));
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
    assertReason("its result is empty", s -> s.op("Slice", X, s.ints(3), s.ints(1), s.ints(2)));
    assertReason("an index is out of range", s -> s.op("Gather", X, s.ints(2), set("axis", 1)));
    assertReason(
        "it cuts more than there is", s -> s.op("Pad", X, s.ints(0, -3, 0, 0, 0, 0, 0, 0)));
    assertReason(
        "it picks more than 64 runs",
        s -> s.op("Pad", X, s.ints(0, 0, 0, 99999, 0, 0, 0, 0), set("mode", "edge")));
    assertReason("it is supported only as a part of GELU", s -> s.op("Mul", X, s.op("Erf", X)));
    assertReason(
        "it is in training mode",
        s ->
            s.op(
                "BatchNormalization",
                X,
                s.weights(2),
                s.weights(2),
                s.weights(2),
                s.weights(2),
                set("training_mode", 1)));
  }

  @Test
  void constantsThatCannotBeFolded() {
    assertReason(
        "(RandomNormalLike): this operator is not supported, even on constants",
        s -> s.op("Add", X, s.op("RandomNormalLike", s.weights(4))));
    assertReason(
        "(Conv): its weights [3, 5, 1] in 1 groups do not fit 2",
        s -> s.op("Add", X, s.op("Conv", s.weights(1, 2, 4), s.weights(3, 5, 1))));
    assertReason(
        "(Elu): its attribute \"leak\" is not supported",
        s -> s.op("Add", X, s.op("Elu", s.weights(4), set("leak", 1))));
    assertReason(
        "(BatchNormalization): its input has no axes",
        s -> s.op("Add", X, s.op("BatchNormalization", 1, 1, 1, 1, 1)));
    assertReason(
        "(ScatterND): an index is out of range",
        s -> s.op("Add", X, s.op("ScatterND", s.weights(4), s.ints(4), 1)));
    assertReason(
        "(Neg): its constant [20000, 20000] is too large to fold",
        s -> s.op("Add", X, s.op("Neg", s.op("ConstantOfShape", s.ints(20000, 20000)))));
    for (String product : List.of("MatMul", "Conv")) {
      assertReason(
          "(" + product + "): it takes too long to fold",
          s -> {
            String large = s.op("ConstantOfShape", s.ints(1, 1, 4000, 4000));
            String other = s.op("ConstantOfShape", s.ints(1, 1, 4000, 2000));
            s.op("Add", X, s.op(product, large, other));
          });
    }
  }

  @Test
  void symbolicSizeComesFromTheAnnotation() {
    Sketch s = new Sketch(13, "n", 3, "height", "width");
    s.op("Relu", X);
    s.write(folder.resolve("m.onnx"));
    assertThat(error(""))
        .isEqualTo(
            "[OnnxInput] Net0: the input of m.onnx has the shape [n, 3, height, width], in which"
                + " only the batch may be symbolic. Give one sample's sizes in numbers, as input ="
                + " {3, height, width}.");
    assertThat(error(", input = {1, 8, 8}")).contains("which input = {1, 8, 8} does not fit");
    assertThat(error(", input = {3, 8, 8}, loss = Loss.LOG")).startsWith("[LossMismatch]");
    Imports imports = new Imports(folder, List.of("m.onnx"), ", input = {3, 1, 2}");
    imports.check("m.onnx", new float[] {1, -2, 3, -4, 5, -6}, new float[] {1, 0, 3, 0, 5, 0});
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
    new Sketch(5, "n", 2).write(file);
    assertThat(error(""))
        .isEqualTo(UNSUPPORTED + " it uses opset 5. Export it with one from 6 to 28.");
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
