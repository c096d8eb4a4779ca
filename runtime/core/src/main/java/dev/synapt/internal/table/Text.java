package dev.synapt.internal.table;

import dev.synapt.internal.data.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file's bytes with their encoding.
 *
 * @param start the length of the byte-order mark
 */
record Text(Bytes bytes, int start, Charset charset) {
  static final Charset WINDOWS = Charset.forName("windows-1252");

  private static final List<String> MARKED =
      List.of("UTF-32LE", "UTF-32BE", "UTF-8", "UTF-16LE", "UTF-16BE");
  private static final char UNDECODABLE = '\uffff';
  private static final String NAME_IT = " Save it as UTF-8, or name its encoding (Table.read).";

  /** The text is in no encoding that can be told from its bytes. */
  static final class UnknownEncoding extends IOException {
    private static final long serialVersionUID = 1;

    UnknownEncoding(String message) {
      super(message);
    }
  }

  /** Without a mark or a given encoding, what is not Unicode is taken to be in {@code likely}. */
  static Text of(Bytes bytes, @Nullable Charset given, @Nullable Charset likely)
      throws IOException {
    for (String name : MARKED) {
      Charset charset = Charset.forName(name);
      byte[] mark = "\ufeff".getBytes(charset);
      if (bytes.length() >= mark.length
          && bytes.slice(0, mark.length).equals(ByteBuffer.wrap(mark))) {
        return new Text(bytes, mark.length, charset).checked();
      }
    }
    return given != null ? new Text(bytes, 0, given).checked() : unmarked(bytes, likely);
  }

  /** The text, followed by more. */
  Reader reader(String ending) {
    InputStream end =
        new ByteArrayInputStream(
            charset.canEncode()
                ? ending.getBytes(charset)
                : ending.getBytes(StandardCharsets.US_ASCII));
    return new InputStreamReader(new SequenceInputStream(bytes.stream(start), end), charset);
  }

  private static Text unmarked(Bytes bytes, @Nullable Charset likely) throws IOException {
    int probed = (int) Math.min(bytes.length(), 4096);
    int[] zeros = new int[2];
    int controls = 0;
    for (int i = 0; i < probed; i++) {
      zeros[i % 2] += bytes.at(i) == 0 ? 1 : 0;
      controls += bytes.at(i) > 0 && bytes.at(i) < '\t' ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > probed / 5) {
      Charset order = zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
      return new Text(bytes, 0, order).checked();
    }
    if (controls > 1 + probed / 100) {
      throw new IOException("it is not a text file. Save the table as CSV.");
    }
    Text utf8 = new Text(bytes, 0, StandardCharsets.UTF_8);
    Census census = utf8.census();
    if (census.undecodable == 0) {
      return utf8;
    }
    if (likely != null && !likely.equals(WINDOWS) && !likely.name().startsWith("UTF")) {
      return new Text(bytes, 0, likely).checked();
    }
    Text windows = new Text(bytes, 0, WINDOWS);
    Census western = windows.census();
    if (western.undecodable > 0 || 2 * western.clustered > western.beyondAscii) {
      throw new UnknownEncoding(
          "line "
              + census.firstBadLine
              + " is neither UTF-8 nor Western text in Windows-1252."
              + NAME_IT);
    }
    if (census.beyondAscii >= census.undecodable) {
      throw new IOException(
          "line "
              + census.firstBadLine
              + " is not UTF-8, though other text in the file is. Retype that line.");
    }
    return windows;
  }

  private Text checked() throws IOException {
    Census census = census();
    if (census.undecodable > 0) {
      throw new IOException(
          "line " + census.firstBadLine + " is not valid " + charset + "." + NAME_IT);
    }
    return this;
  }

  private Census census() throws IOException {
    Census census = new Census();
    // A noncharacter stands for what does not decode, since real text may hold U+FFFD.
    CharsetDecoder decoder =
        charset
            .newDecoder()
            .onMalformedInput(CodingErrorAction.REPLACE)
            .onUnmappableCharacter(CodingErrorAction.REPLACE)
            .replaceWith(String.valueOf(UNDECODABLE));
    try (Reader reader = new InputStreamReader(bytes.stream(start), decoder)) {
      char[] buffer = new char[1 << 13];
      for (int n; (n = reader.read(buffer)) > 0; ) {
        for (int i = 0; i < n; i++) {
          census.add(buffer[i]);
        }
      }
    }
    return census;
  }

  /** Counts the signs that an encoding is the wrong one. */
  private static final class Census {
    long undecodable;
    long beyondAscii;
    long firstBadLine;

    /** Characters in runs that Western languages lack, and Cyrillic, Greek or Asian bytes make. */
    long clustered;

    private long line = 1;
    private int run;
    private char previous;

    void add(char c) {
      if (c == '\r' || (c == '\n' && previous != '\r')) {
        line++;
      }
      if (c == UNDECODABLE) {
        firstBadLine = undecodable++ == 0 ? line : firstBadLine;
      } else if (c >= 0x80) {
        beyondAscii++;
        run += c == previous ? 0 : 1;
        clustered += c == 'ƒ' ? 2 : run == 3 ? 3 : run > 3 ? 1 : 0;
      } else {
        run = 0;
      }
      previous = c;
    }
  }
}
