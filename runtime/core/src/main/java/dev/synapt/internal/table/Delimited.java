package dev.synapt.internal.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text split at a separator, as in CSV. */
record Delimited(Text text, char separator, Quotes quotes) implements Records {
  /** Read after the file. It arrives as a row of its own unless a quote is still open. */
  private static final String END = "\u0003end\u0003";

  private static final Pattern LINE = Pattern.compile("line (\\d+)");

  /** What a quotation mark at the start of a cell means. */
  enum Quotes {
    /** It encloses the cell, apart from spaces. */
    ENCLOSE,
    /** It encloses the first part of the cell, on one line, as in a title typed by hand. */
    LOOSE,
    /** Nothing. Programs often write tabs with no quoting at all. */
    TEXT
  }

  @Override
  public void read(Predicate<Row> action) throws IOException {
    CsvRecordHandler handler =
        CsvRecordHandler.of(
            limits -> limits.maxFields(MAX_COLUMNS).maxFieldSize(MAX_ROW).maxRecordSize(MAX_ROW));

    try (CsvReader<CsvRecord> reader =
        CsvReader.builder()
            .fieldSeparator(separator)
            .quoteCharacter(quotes == Quotes.TEXT ? '\uffff' : '"')
            .trimWhitespacesAroundQuotes(quotes == Quotes.ENCLOSE)
            .allowExtraCharsAfterClosingQuote(quotes == Quotes.LOOSE)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .skipEmptyLines(false)
            .maxBufferSize(MAX_ROW)
            .build(handler, text.reader("\n" + END))) {
      for (CsvRecord record : reader) {
        long line = record.getStartingLineNumber();
        String last = record.getField(record.getFieldCount() - 1);
        boolean runsOn =
            quotes == Quotes.LOOSE
                && record.getFields().stream().anyMatch(cell -> cell.lines().count() > 1);
        if (runsOn || last.endsWith("\n" + END)) {
          throw new IOException("line " + line + " opens a quote that is never closed.");
        }
        List<String> cells = new ArrayList<>(record.getFields());
        cells.replaceAll(Cells::trim);
        Row row = new Row(line, cells);
        if (!last.equals(END) && row.extent() > 0 && !action.test(row)) {
          return;
        }
      }
    } catch (CsvParseException e) {
      String cause = String.valueOf((e.getCause() == null ? e : e.getCause()).getMessage());
      Matcher line = LINE.matcher(String.valueOf(e.getMessage()));
      throw new IOException(
          (line.find() ? "the row on " + line.group() : "a row")
              + (cause.contains("maximum") || cause.contains("Maximum")
                  ? TOO_LONG + ", or opens a quote that is never closed."
                  : " has text after a closing quote. Put the whole cell in quotes, and double those inside it."),
          e);
    }
  }
}
