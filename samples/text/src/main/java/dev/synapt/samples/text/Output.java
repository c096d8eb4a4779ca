package dev.synapt.samples.text;

import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The standard streams. */
final class Output {
  private Output() {}

  /** Prints in UTF-8, whatever the locale. */
  static void print(List<String> lines) {
    PrintStream out =
        new PrintStream(new BufferedOutputStream(System.out), false, StandardCharsets.UTF_8);
    lines.forEach(line -> out.println(plain(line)));
    out.flush();
  }

  /** A user's text as one line that cannot command a terminal. */
  static String plain(String text) {
    return text.replaceAll("\\R|\\p{Cc}", " ");
  }

  /** JDK 22 to 24 give a console also where there is no terminal. */
  static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJdk22) {
      return true;
    }
  }
}
