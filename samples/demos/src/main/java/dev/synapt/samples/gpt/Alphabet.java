package dev.synapt.samples.gpt;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Numbers the characters of a text, in the order of their code points. */
final class Alphabet {
  private final int[] codePoints;

  Alphabet(String text) {
    codePoints = text.codePoints().distinct().sorted().toArray();
  }

  /** A file's text: in that encoding, or else UTF-8, or UTF-16 after a byte-order mark. */
  static String read(Path file, @Nullable Charset encoding) {
    try {
      // Its bytes, its text and its ids are all on the heap.
      long most = Math.min(1L << 29, Runtime.getRuntime().maxMemory() / 16);
      if (Files.size(file) > most) {
        throw new IllegalArgumentException(
            file
                + " has "
                + Files.size(file)
                + " bytes, and at most "
                + most
                + " fit. Train on a part of it.");
      }
      byte[] bytes = Files.readAllBytes(file);
      boolean marked = bytes.length > 1 && (bytes[0] ^ bytes[1]) == 1 && (bytes[0] | 1) == -1;
      Charset charset =
          encoding != null ? encoding : marked ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
      try {
        String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
      } catch (CharacterCodingException e) {
        throw new IllegalArgumentException(
            file
                + " is not text in "
                + charset
                + ". Name its encoding, as in --encoding windows-1252.",
            e);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + file + " (" + e + ").", e);
    }
  }

  /** Each character by its id. */
  List<String> names() {
    return Arrays.stream(codePoints).mapToObj(Character::toString).toList();
  }

  int[] encode(String text) {
    return text.codePoints().map(this::id).toArray();
  }

  String decode(int[] ids) {
    return Arrays.stream(ids)
        .mapToObj(id -> Character.toString(codePoints[id]))
        .collect(Collectors.joining());
  }

  private int id(int codePoint) {
    int id = Arrays.binarySearch(codePoints, codePoint);
    if (id < 0) {
      throw new IllegalArgumentException(
          "The prompt has \""
              + Character.toString(codePoint)
              + "\" ("
              + Character.getName(codePoint)
              + "), which is not in the text that the net is trained on.");
    }
    return id;
  }
}
