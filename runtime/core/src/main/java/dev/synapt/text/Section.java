package dev.synapt.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An object or a list in a {@code tokenizer.json}, which knows its place for the sake of errors.
 */
final class Section {
  private final String path;
  private final @Nullable Object value;

  Section(String path, @Nullable Object value) {
    this.path = path;
    this.value = value;
  }

  boolean exists() {
    return value != null;
  }

  /** A member, which need not exist. */
  Section get(String name) {
    return new Section(
        path.isEmpty() ? name : path + "." + name,
        exists() ? as(Map.class, "an object").get(name) : null);
  }

  /** The items of a list, or none if it does not exist. */
  List<Section> items() {
    List<Section> items = new ArrayList<>();
    if (exists()) {
      for (Object item : as(List.class, "a list")) {
        items.add(new Section(path + "[" + items.size() + "]", item));
      }
    }
    return items;
  }

  String text() {
    return as(String.class, "text");
  }

  String text(String otherwise) {
    return exists() ? text() : otherwise;
  }

  boolean flag(boolean otherwise) {
    return exists() ? as(Boolean.class, "true or false") : otherwise;
  }

  /** A whole number that is not negative. One past an int's range stands for no limit. */
  int count() {
    double number = as(Double.class, "a number");
    if (number < 0 || number != Math.rint(number)) {
      throw wrong("should be a whole number from 0 up");
    }
    return (int) number;
  }

  boolean isList() {
    return value instanceof List;
  }

  <T> T as(Class<T> type, String expected) {
    if (!type.isInstance(value)) {
      throw wrong(exists() ? "should be " + expected : "is missing");
    }
    return type.cast(value);
  }

  IllegalArgumentException wrong(String problem) {
    return new IllegalArgumentException("\"" + path + "\" " + problem + ".");
  }

  /** The refusal of a step of another kind than BERT's. */
  IllegalArgumentException unsupported(String kind, String supported) {
    return new IllegalArgumentException(
        "its " + path + " is " + kind + ", and Synapt reads only " + supported + ".");
  }
}
