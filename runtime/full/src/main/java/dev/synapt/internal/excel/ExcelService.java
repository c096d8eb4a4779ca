package dev.synapt.internal.excel;

import dev.synapt.internal.data.Workbooks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** The service. It names no class of the library, so that it loads where that is absent. */
public final class ExcelService implements Workbooks {
  /** For the service loader. */
  public ExcelService() {}

  private interface Reading<T> {
    T run() throws IOException;
  }

  @Override
  public List<String> sheets(Path file) throws IOException {
    return guarded(() -> Xlsx.sheets(file));
  }

  @Override
  public void read(Path file, String sheet, Receiver rows, Consumer<String> warnings)
      throws IOException {
    guarded(
        () -> {
          Xlsx.read(file, sheet, rows, warnings);
          return sheet;
        });
  }

  private static <T> T guarded(Reading<T> reading) throws IOException {
    try {
      return reading.run();
    } catch (NoClassDefFoundError e) {
      throw new IOException(
          "it is an Excel workbook. Add the artifact org.dhatim:fastexcel-reader (the module"
              + " org.dhatim.fastexcel.reader), or save the sheet as CSV.",
          e);
    } catch (RuntimeException e) {
      // The library answers damaged files with all kinds of unchecked exception.
      throw new IOException("the workbook is damaged: " + e.getMessage(), e);
    }
  }
}
