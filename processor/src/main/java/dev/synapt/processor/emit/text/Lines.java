package dev.synapt.processor.emit.text;

import java.util.ArrayList;
import java.util.List;

/** Source text in a language with braces, indented as it is added. */
public final class Lines {
  private final List<String> lines = new ArrayList<>();
  private int depth;

  /** Adds a line. */
  public Lines add(String line) {
    lines.add(line.isEmpty() ? line : "  ".repeat(depth) + line);
    return this;
  }

  /** Adds {@code head} and an opening brace. */
  public Lines open(String head) {
    add(head + " {");
    depth++;
    return this;
  }

  /** Closes the innermost brace. */
  public Lines close() {
    return close("");
  }

  /** The same, with more on that line. */
  public Lines close(String rest) {
    depth--;
    return add("}" + rest);
  }

  /** Goes on from an {@code if} to its {@code else}. */
  public Lines otherwise() {
    depth--;
    return open("} else");
  }

  /** Closes braces until {@code outerDepth} are open. */
  public Lines closeTo(int outerDepth) {
    while (depth > outerDepth) {
      close();
    }
    return this;
  }

  /** The number of open braces. */
  public int depth() {
    return depth;
  }

  /** The number of lines. */
  public int size() {
    return lines.size();
  }

  @Override
  public String toString() {
    return lines.isEmpty() ? "" : String.join("\n", lines) + "\n";
  }
}
