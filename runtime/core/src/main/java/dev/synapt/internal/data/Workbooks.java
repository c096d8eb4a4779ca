package dev.synapt.internal.data;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Reads Excel's files. synapt-runtime provides it as a service. */
public interface Workbooks {
  /** Takes a sheet's rows. Numbers have a decimal point, and dates are as in ISO 8601. */
  interface Receiver {
    void accept(long number, List<String> cells) throws IOException;
  }

  /** The sheets' names in order, but with hidden ones last. */
  List<String> sheets(Path file) throws IOException;

  /** Passes on each row of a sheet, and warnings of what its cells lack. */
  void read(Path file, String sheet, Receiver rows, Consumer<String> warnings) throws IOException;
}
