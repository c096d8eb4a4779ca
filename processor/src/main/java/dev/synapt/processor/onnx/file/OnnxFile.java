package dev.synapt.processor.onnx.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * An ONNX model.
 *
 * @param producer the name of the program that wrote it
 * @param opset the version of the standard operators
 * @param classical whether it imports the operators of scikit-learn's models
 */
public record OnnxFile(String producer, long opset, boolean classical, OnnxGraph graph) {
  static final String LFS_POINTER = "is a Git LFS pointer, not the file itself. Run: git lfs pull";

  private static final int IR_VERSION = 1;
  private static final int PRODUCER_NAME = 2;
  private static final int GRAPH = 7;
  private static final int OPSET_IMPORT = 8;
  private static final int LONGEST_QUOTE = 200;

  /** What is often given in place of a model, by the pattern of its first bytes. */
  private static final Map<String, String> IMPOSTORS =
      Map.of(
          "PK\3\4.*", "a zip archive, as PyTorch's and Keras's own files are. Export it to ONNX",
          "\u0089HDF.*", "an HDF5 file, as Keras's own files are. Export it to ONNX",
          "\u001f\u008b.*", "compressed with gzip. Unpack it",
          ".{4}\0{4}\\{\".*", "a safetensors file, which holds weights but no network",
          "(\u00ef\u00bb\u00bf)?\\s*<[!h?].*", "a web page. Download the raw file instead");

  /**
   * Reads a file.
   *
   * @throws Unreadable with the reason, if it is not a whole ONNX model
   */
  public static OnnxFile read(Path file) {
    byte[] bytes = bytes(file);
    if (bytes.length == 0) {
      throw new Unreadable("it is empty");
    }
    if (isLfsPointer(bytes)) {
      throw new Unreadable("it " + LFS_POINTER);
    }
    IMPOSTORS.forEach(
        (pattern, what) -> {
          if (start(bytes).matches("(?s)" + pattern)) {
            throw new Unreadable("it is " + what);
          }
        });
    // Writers put the fields in order, and the first is required.
    if (bytes[0] != IR_VERSION << 3) {
      throw new Unreadable("it is not an ONNX model");
    }
    Proto model = new Proto(ByteBuffer.wrap(bytes));
    if (!model.has(GRAPH) || !model.has(OPSET_IMPORT)) {
      throw new Unreadable(
          "it is truncated, or is not an ONNX model: it lacks a graph or an opset");
    }
    long opset = 0;
    boolean classical = false;
    for (Proto imported : model.messages(OPSET_IMPORT)) {
      opset = GraphReader.isStandard(imported.text(1)) ? imported.number(2) : opset;
      classical |= imported.text(1).equals("ai.onnx.ml");
    }
    Tensors tensors = new Tensors(Objects.requireNonNull(file.toAbsolutePath().getParent()));
    return new OnnxFile(
        model.text(PRODUCER_NAME),
        opset,
        classical,
        new GraphReader(tensors).read(model.message(GRAPH), 0));
  }

  /** A file's text as an error may show it: quoted, short, and without control characters. */
  public static String quote(String text) {
    String cut = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "\"" + cut.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?") + "\"";
  }

  static boolean isLfsPointer(byte[] bytes) {
    return start(bytes).contains("version https://git-lfs");
  }

  private static String start(byte[] bytes) {
    return new String(bytes, 0, Math.min(bytes.length, 32), StandardCharsets.ISO_8859_1);
  }

  private static byte[] bytes(Path file) {
    try {
      if (Files.size(file) > Integer.MAX_VALUE - 8) {
        throw new Unreadable("it is larger than 2 GB, which no ONNX file can be");
      }
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new Unreadable(e.toString());
    }
  }
}
