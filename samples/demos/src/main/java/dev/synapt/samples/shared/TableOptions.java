package dev.synapt.samples.shared;

import dev.synapt.data.Table;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a table is read. A command includes them with {@code @Mixin}. */
public final class TableOptions {
  /** The option for each method that the reader's messages suggest. */
  private static final Map<String, String> OPTIONS =
      Map.ofEntries(
          Map.entry("(Table.read)", "(--encoding)"),
          Map.entry("(Table.without)", "(--ignore)"),
          Map.entry("(Table.withCategories)", "(--categories)"),
          Map.entry("(Table.withClasses)", "(--class)"),
          Map.entry("(Table.withDecimalMark)", "(--decimal)"),
          Map.entry("(Table.withDayFirst)", "(--day-first=true or false)"),
          Map.entry("(Table.withHeader)", "(--header)"),
          Map.entry("(Table.withoutHeader)", "(--no-header)"),
          Map.entry("(Table.withSheet)", "(--sheet)"),
          Map.entry("(Table.fillingMissing)", "(--fill-missing)"),
          Map.entry("(Windows.timedBy)", "(--time)"),
          Map.entry("(Windows.fillingGaps)", "(--fill-gaps)"),
          Map.entry("(Windows.skippingGaps)", "(--skip-gaps)"),
          Map.entry("(Windows.rowsAsSteps)", "(--rows-as-steps)"));

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the first row names the columns (default: judged by its content).")
  private @Nullable Boolean header;

  @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
  private @Nullable String sheet;

  @Option(names = "--fill-missing", description = "Accepts missing values and unknown categories.")
  private boolean fill;

  @Option(names = "--decimal", paramLabel = "MARK", description = "The decimal mark: . or ,")
  private @Nullable Character decimal;

  @Option(
      names = "--day-first",
      arity = "0..1",
      fallbackValue = "true",
      description = "Whether 01/02/2024 is in February.")
  private @Nullable Boolean dayFirst;

  @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1251.")
  private @Nullable Charset encoding;

  /** Opens a table with these options. Its notes go to standard error. */
  public Table open(Path file) {
    Table table = encoding == null ? Table.read(file) : Table.read(file, encoding);
    table = sheet == null ? table : table.withSheet(sheet);
    table = header == null ? table : header ? table.withHeader() : table.withoutHeader();
    table = decimal == null ? table : table.withDecimalMark(decimal);
    table = dayFirst == null ? table : table.withDayFirst(dayFirst);
    return (fill ? table.fillingMissing() : table).reportingTo(TableOptions::print);
  }

  /** Prints one of the reader's notes, with options in the place of methods. */
  public static void print(String note) {
    System.err.println(withOptions(note));
  }

  /** Runs a command, whose errors then suggest options in the place of methods. */
  public static void suggestingOptions(Runnable command) {
    try {
      command.run();
    } catch (UncheckedIOException e) {
      throw new UncheckedIOException(withOptions(String.valueOf(e.getMessage())), e.getCause());
    }
  }

  private static String withOptions(String message) {
    String result = message;
    for (Map.Entry<String, String> option : OPTIONS.entrySet()) {
      result = result.replace(option.getKey(), option.getValue());
    }
    return result;
  }
}
