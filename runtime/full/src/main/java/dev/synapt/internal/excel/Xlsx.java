package dev.synapt.internal.excel;

import dev.synapt.internal.data.Workbooks;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ExcelReaderException;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Turns a sheet's cells into text that means the same in every country. */
final class Xlsx {
  /** All that Excel shows. Further digits are rounding, as in 0.1 + 0.2. */
  private static final MathContext DIGITS = new MathContext(15);

  /** What a number format shows as it is: quoted or escaped text, colours and locales. */
  private static final Pattern LITERAL =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general");

  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private enum Shown {
    NUMBER,
    CODE,
    DATE,
    TIME
  }

  private final Map<Integer, Shown> formats = new HashMap<>();

  /** The columns with a formula that has a saved value, and with one that has none. */
  private final BitSet saved = new BitSet();

  private final BitSet unsaved = new BitSet();

  private Xlsx() {}

  static List<String> sheets(Path file) throws IOException {
    try (ReadableWorkbook book = new ReadableWorkbook(file.toFile())) {
      return book.getSheets()
          .sorted(Comparator.comparing(sheet -> sheet.getVisibility() != SheetVisibility.VISIBLE))
          .map(Sheet::getName)
          .toList();
    }
  }

  static void read(Path file, String name, Workbooks.Receiver receiver, Consumer<String> warnings)
      throws IOException {
    Xlsx cells = new Xlsx();
    try (ReadableWorkbook book = open(file);
        Stream<Row> rows = book.findSheet(name).orElseThrow().openStream()) {
      long number = 0;
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        List<String> texts = new ArrayList<>();
        row.forEach(cell -> texts.add(cell == null ? "" : cells.text(cell)));
        number = Math.max(number + 1, row.getRowNum());
        receiver.accept(number, texts);
      }
    }
    cells.unsaved.andNot(cells.saved);
    cells.unsaved.stream()
        .forEach(
            column ->
                warnings.accept(
                    "Column "
                        + (column + 1)
                        + " has formulas without saved values, which count as empty. A"
                        + " spreadsheet program stores them when it saves the workbook."));
  }

  /** Styles tell dates from numbers, but a workbook need not have any. */
  private static ReadableWorkbook open(Path file) throws IOException {
    try {
      return new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false));
    } catch (ExcelReaderException e) {
      if (!"null not found".equals(e.getMessage())) {
        throw e;
      }
      return new ReadableWorkbook(file.toFile());
    }
  }

  private String text(Cell cell) {
    Object value = cell.getValue();
    if (cell.getType() == CellType.FORMULA) {
      (value == null ? unsaved : saved).set(cell.getColumnIndex());
    }
    if (value instanceof BigDecimal number) {
      return number(cell, number);
    }
    if (value instanceof Boolean truth) {
      return truth ? "TRUE" : "FALSE";
    }
    String text = cell.getText();
    return text.contains("_x")
        ? ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))))
        : text;
  }

  private String number(Cell cell, BigDecimal number) {
    Integer id = cell.getDataFormatId();
    String format = String.valueOf(cell.getDataFormatString());
    Shown shown =
        id == null ? Shown.NUMBER : formats.computeIfAbsent(id, key -> shown(key, format));
    if (shown == Shown.DATE || shown == Shown.TIME) {
      double days = number.doubleValue();
      if (shown == Shown.TIME && days >= 0 && days < 40) {
        long seconds = Math.round(days * 86_400);
        return String.format(
            Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
      }
      if (Math.abs(days) < 3e6) {
        LocalDateTime time = cell.asDate().truncatedTo(ChronoUnit.MILLIS);
        return time.toLocalTime().equals(LocalTime.MIDNIGHT)
            ? time.toLocalDate().toString()
            : time.toString();
      }
    }
    BigDecimal plain = number.stripTrailingZeros();
    plain = plain.scale() > 0 ? plain.round(DIGITS).stripTrailingZeros() : plain;
    String text = Math.abs(plain.scale()) > 30 ? plain.toString() : plain.toPlainString();
    boolean padded = shown == Shown.CODE && plain.scale() <= 0 && plain.signum() >= 0;
    return padded ? "0".repeat(Math.max(0, format.length() - text.length())) + text : text;
  }

  /** Formats 27 to 36 and 50 to 58 are East Asian dates and times, which files do not spell out. */
  private static Shown shown(int id, String format) {
    if (format.equals("null")) {
      return id == 32 || id == 33
          ? Shown.TIME
          : (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? Shown.DATE : Shown.NUMBER;
    }
    String fields = LITERAL.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    if (format.matches("0{2,30}")) {
      return Shown.CODE;
    }
    if (fields.matches(".*[yd].*")) {
      return Shown.DATE;
    }
    return fields.matches(".*[hs].*")
        ? Shown.TIME
        : fields.contains("m") ? Shown.DATE : Shown.NUMBER;
  }
}
