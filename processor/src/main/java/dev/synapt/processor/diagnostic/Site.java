package dev.synapt.processor.diagnostic;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an error is about. It outlives the compiler's elements, which last one round.
 *
 * @param name what the message calls it
 * @param method its place among the interface's methods, or -1 for the interface itself
 * @param inner the method of a block that it is about, which that method places
 */
public record Site(String name, int method, @Nullable Inner inner) {
  /** A method, by its place in the block of that qualified name. */
  public record Inner(String block, int method) {}

  /** A method of the interface itself. */
  public Site(String name, int method) {
    this(name, method, null);
  }

  /** The same place under another name. */
  public Site named(String other) {
    return new Site(other, method, inner);
  }

  /** The interface itself. */
  public static Site ofInterface(String name) {
    return new Site(name, -1);
  }

  /** An error here. */
  public Problem problem(Message message, Object... arguments) {
    return new Problem(this, message, message.format(arguments));
  }

  /** An error here, to throw. */
  public Rejection reject(Message message, Object... arguments) {
    return new Rejection(List.of(problem(message, arguments)));
  }
}
