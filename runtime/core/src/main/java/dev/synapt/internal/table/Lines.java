package dev.synapt.internal.table;

import java.io.IOException;
import java.io.Reader;

/** Reads a text line by line, within the limit on a row's length. */
final class Lines {
  private Lines() {}

  /** Takes a line, counted from 1, and says whether to go on. */
  interface Receiver {
    boolean accept(long number, String line) throws IOException;
  }

  /** Passes on each line that is not blank. */
  static void read(Text text, Receiver receiver) throws IOException {
    try (Reader reader = text.reader("\n")) {
      StringBuilder line = new StringBuilder();
      char[] buffer = new char[1 << 13];
      long number = 1;
      char previous = 0;
      for (int n; (n = reader.read(buffer)) > 0; ) {
        for (int i = 0; i < n; previous = buffer[i++]) {
          char c = buffer[i];
          if (c != '\r' && c != '\n') {
            line.append(c);
          } else if (c == '\r' || previous != '\r') {
            String whole = line.toString();
            if (!Cells.trim(whole).isEmpty() && !receiver.accept(number, whole)) {
              return;
            }
            line.setLength(0);
            number++;
          }
        }
        if (line.length() > Records.MAX_ROW) {
          throw new IOException("line " + number + Records.TOO_LONG + ".");
        }
      }
    }
  }
}
