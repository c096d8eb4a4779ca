package dev.synapt.data;

import dev.synapt.internal.data.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The start of a {@code .npy} file: a Python dictionary, of which only three entries matter.
 *
 * @param length the number of bytes before the values
 * @param type of a number, or in an array of text of a character
 * @param textBytes the length of each string, or 0 in an array of numbers
 */
record NpyHeader(
    long length, NumberType type, ByteOrder order, boolean fortran, long[] shape, int textBytes) {
  private static final int MAX_TEXT = 65_535;
  private static final int MAX_DIMENSIONS = 64;
  private static final Pattern DESCR = entry("descr", "['\"]([<>|=]?)([^'\"]*)['\"]");
  private static final Pattern FORTRAN = entry("fortran_order", "(True|False)");
  private static final Pattern SHAPE = entry("shape", "\\(([^)]*)\\)");

  private static Pattern entry(String key, String value) {
    return Pattern.compile("['\"]" + key + "['\"]\\s*:\\s*" + value);
  }

  static NpyHeader read(Bytes bytes) throws IOException {
    if (!bytes.startsWith(0x93, 'N', 'U', 'M', 'P', 'Y')) {
      throw new IOException(
          bytes.startsWith('P', 'K')
              ? "it is an archive. Name one of its arrays, with Npy.read(file, name)."
              : "it is not a NumPy file.");
    }
    ByteBuffer start = bytes.slice(0, 12).order(ByteOrder.LITTLE_ENDIAN);
    int version = start.get(6);
    if (version < 1 || version > 3) {
      throw new IOException("it has format version " + version + ", but only 1 to 3 are known.");
    }
    int offset = version == 1 ? 10 : 12;
    long length = version == 1 ? start.getChar(8) : Integer.toUnsignedLong(start.getInt(8));
    if (length > MAX_TEXT) {
      throw new IOException(
          "its header claims " + length + " bytes. The limit is " + MAX_TEXT + ".");
    }
    String text = new String(bytes.slice(offset, (int) length).array(), StandardCharsets.UTF_8);
    Matcher descr = find(DESCR, text, "plain number type. Save each field as an array of its own");
    String code = descr.group(2);
    boolean strings = code.matches("[US][1-9]\\d{0,4}");
    NumberType type = !strings ? type(code) : code.startsWith("U") ? NumberType.U32 : NumberType.U8;
    return new NpyHeader(
        offset + length,
        type,
        descr.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        find(FORTRAN, text, "fortran_order").group(1).equals("True"),
        shape(find(SHAPE, text, "shape").group(1)),
        strings ? Integer.parseInt(code.substring(1)) * type.bytes : 0);
  }

  private static Matcher find(Pattern entry, String text, String what) throws IOException {
    Matcher matcher = entry.matcher(text);
    if (!matcher.find()) {
      throw new IOException("its header gives no " + what + ".");
    }
    return matcher;
  }

  private static long[] shape(String tuple) throws IOException {
    String[] sizes = tuple.isBlank() ? new String[0] : tuple.strip().split(",");
    if (sizes.length > MAX_DIMENSIONS
        || !Arrays.stream(sizes).allMatch(size -> size.strip().matches("\\d{1,18}L?"))) {
      throw new IOException("its shape is not a list of up to " + MAX_DIMENSIONS + " sizes.");
    }
    return Arrays.stream(sizes)
        .mapToLong(size -> Long.parseLong(size.strip().replace("L", "")))
        .toArray();
  }

  private static NumberType type(String code) throws IOException {
    return switch (code) {
      case "b1", "u1" -> NumberType.U8;
      case "i1" -> NumberType.I8;
      case "u2" -> NumberType.U16;
      case "i2" -> NumberType.I16;
      case "u4" -> NumberType.U32;
      case "i4" -> NumberType.I32;
      case "u8" -> NumberType.U64;
      case "i8" -> NumberType.I64;
      case "f2" -> NumberType.F16;
      case "f4" -> NumberType.F32;
      case "f8" -> NumberType.F64;
      default ->
          throw new IOException(
              (code.startsWith("O") ? "it holds pickled objects" : "its type is '" + code + "'")
                  + ", not real numbers. Save array.astype('float32') instead, or for labels of text array.astype(str).");
    };
  }
}
