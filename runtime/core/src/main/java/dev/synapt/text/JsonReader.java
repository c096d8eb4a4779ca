package dev.synapt.text;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Parses a {@code tokenizer.json} into maps, lists, strings, doubles and booleans. A member that is
 * null is left out, and the model's {@code vocab} becomes a {@link Vocabulary}.
 *
 * <p>Jackson takes a new JVM several times as long over such a file, and a service's first answer
 * waits for it.
 */
final class JsonReader {
  private static final int DEEPEST = 32;
  private static final int LARGEST_ID = (1 << 24) - 1;

  private final byte[] json;
  private int at;
  private char[] text = new char[64];
  private int length;

  private JsonReader(byte[] json) {
    this.json = json;
  }

  /** The members of the one object that the bytes hold, in UTF-8. */
  static Map<String, Object> parse(byte[] json) {
    JsonReader reader = new JsonReader(json);
    if (json.length >= 2 && (json[0] == 0 || json[1] == 0 || json[0] == -1 || json[0] == -2)) {
      throw new IllegalArgumentException("it is not JSON in UTF-8.");
    }
    if (json.length >= 3 && json[0] == (byte) 0xEF && json[1] == (byte) 0xBB) {
      reader.at = 3;
    }
    Map<String, Object> members = reader.object(0);
    if (reader.skipSpace()) {
      throw reader.expected("the end");
    }
    return members;
  }

  private @Nullable Object value(int depth) {
    if (depth > DEEPEST) {
      throw new IllegalArgumentException("it is nested more than " + DEEPEST + " deep.");
    }
    switch (peek()) {
      case '{':
        return object(depth);
      case '[':
        return list(depth);
      case '"':
        string();
        return new String(text, 0, length);
      default:
        return literal();
    }
  }

  private Map<String, Object> object(int depth) {
    Map<String, Object> members = new HashMap<>();
    for (boolean more = open('{', '}'); more; more = next('}')) {
      string();
      String name = new String(text, 0, length);
      take(':');
      Object value =
          depth == 1 && name.equals("vocab") && peek() == '{' ? vocabulary() : value(depth + 1);
      if (value != null) {
        members.put(name, value);
      }
    }
    return members;
  }

  private List<@Nullable Object> list(int depth) {
    List<@Nullable Object> items = new ArrayList<>();
    for (boolean more = open('[', ']'); more; more = next(']')) {
      items.add(value(depth + 1));
    }
    return items;
  }

  private Vocabulary vocabulary() {
    Vocabulary vocabulary = new Vocabulary();
    boolean more = open('{', '}');
    while (more) {
      more = entry(vocabulary);
    }
    return vocabulary;
  }

  /** A method of its own, so that the JIT compiles it after a few hundred tokens. */
  private boolean entry(Vocabulary vocabulary) {
    string();
    take(':');
    skipSpace();
    int start = at;
    int id = 0;
    while (at < json.length && json[at] >= '0' && json[at] <= '9' && id <= LARGEST_ID) {
      id = 10 * id + json[at++] - '0';
    }
    if (at == start || id > LARGEST_ID) {
      throw expected("an id from 0 to " + LARGEST_ID);
    }
    vocabulary.put(text, length, id);
    return next('}');
  }

  private @Nullable Object literal() {
    int start = at;
    while (at < json.length && "+-.0123456789Eaeflnrstu".indexOf(json[at]) >= 0) {
      at++;
    }
    String word = new String(json, start, at - start, StandardCharsets.ISO_8859_1);
    if (word.equals("null")) {
      return null;
    }
    if (word.equals("true") || word.equals("false")) {
      return word.equals("true");
    }
    try {
      return Double.valueOf(word);
    } catch (NumberFormatException e) {
      throw expected("a value");
    }
  }

  /** Leaves the string in {@link #text}. */
  private void string() {
    take('"');
    length = 0;
    for (int b = read(); b != '"'; b = read()) {
      if (length + 2 > text.length) {
        text = Arrays.copyOf(text, 2 * text.length);
      }
      if (b == '\\') {
        text[length++] = escaped();
      } else if (b < 0) {
        length += Character.toChars(codePoint(b & 0xFF), text, length);
      } else {
        text[length++] = (char) b;
      }
    }
  }

  private char escaped() {
    int letter = read();
    if (letter != 'u') {
      int known = "\"\\/bfnrt".indexOf(letter);
      if (known < 0) {
        throw expected("an escape");
      }
      return "\"\\/\b\f\n\r\t".charAt(known);
    }
    int c = 0;
    for (int i = 0; i < 4; i++) {
      int digit = Character.digit(read(), 16);
      if (digit < 0) {
        throw expected("a hexadecimal digit");
      }
      c = 16 * c + digit;
    }
    return (char) c;
  }

  private int codePoint(int first) {
    int rest = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1;
    boolean valid = first >= 0xC2 && first <= 0xF4;
    int c = first & (0x3F >> rest);
    for (int i = 0; i < rest; i++) {
      int b = read();
      valid &= (b & 0xC0) == 0x80;
      c = c << 6 | (b & 0x3F);
    }
    if (!valid || c > Character.MAX_CODE_POINT) {
      throw expected("UTF-8");
    }
    return c;
  }

  /** Enters an object or a list, and says whether it has an item. */
  private boolean open(char opening, char closing) {
    take(opening);
    boolean empty = peek() == closing;
    if (empty) {
      at++;
    }
    return !empty;
  }

  /** Says whether another item follows, and leaves the object or list if not. */
  private boolean next(char closing) {
    boolean more = peek() == ',';
    take(more ? ',' : closing);
    return more;
  }

  private void take(char wanted) {
    if (peek() != wanted) {
      throw expected("'" + wanted + "'");
    }
    at++;
  }

  private int peek() {
    skipSpace();
    int b = read();
    at--;
    return b;
  }

  private int read() {
    if (at == json.length) {
      throw new IllegalArgumentException(at == 0 ? "it is empty." : "it is cut short.");
    }
    return json[at++];
  }

  /** Says whether anything but space is left. */
  private boolean skipSpace() {
    for (; at < json.length; at++) {
      byte b = json[at];
      if (b != ' ' && b != '\n' && b != '\r' && b != '\t') {
        return true;
      }
    }
    return false;
  }

  private IllegalArgumentException expected(String what) {
    int line = 1;
    for (int i = 0; i < at; i++) {
      line += json[i] == '\n' ? 1 : 0;
    }
    return new IllegalArgumentException(
        "it is not a tokenizer's JSON: expected "
            + what
            + " on line "
            + line
            + ", at byte "
            + at
            + ".");
  }
}
