package dev.synapt.internal.table;

import dev.synapt.internal.table.Choices.Use;
import java.io.IOException;
import java.text.ParsePosition;
import java.text.SimpleDateFormat;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TimeZone;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Weka's format, dense or sparse. Its first row is the attributes' names. */
final class Arff implements Records {
  private static final String ISO = "yyyy-MM-dd'T'HH:mm:ss";

  private final Text text;
  private final List<Attribute> attributes = new ArrayList<>();
  private long dataLine;

  private record Attribute(
      String name, Declared type, Set<String> allowed, @Nullable SimpleDateFormat dates) {}

  private Arff(Text text) {
    this.text = text;
  }

  /** Reads the declarations, if the text starts with them. */
  static @Nullable Arff of(Text text) throws IOException {
    Arff arff = new Arff(text);
    boolean[] isArff = {false};
    Lines.read(
        text,
        (number, line) -> {
          String start = Cells.trim(line);
          if (start.startsWith("%")) {
            return true;
          }
          isArff[0] |= start.matches("(?is)@(relation|attribute)(\\s.*)?");
          return isArff[0] && arff.declare(new Tokens(number, start));
        });
    if (isArff[0] && (arff.dataLine == 0 || arff.attributes.isEmpty())) {
      throw new IOException("it starts as ARFF does, but lacks its @attribute or @data lines.");
    }
    return isArff[0] ? arff : null;
  }

  private boolean declare(Tokens line) throws IOException {
    String keyword = line.next().toLowerCase(Locale.ROOT);
    switch (keyword) {
      case "@relation" -> {}
      case "@data" -> dataLine = line.number;
      case "@attribute" -> attributes.add(attribute(line.next(), line));
      default ->
          throw line.problem("ARFF has @attribute or @data here, not " + Cells.quote(keyword));
    }
    if (attributes.size() > MAX_COLUMNS) {
      throw new IOException("its header" + TOO_LONG + ".");
    }
    return dataLine == 0;
  }

  private static Attribute attribute(String name, Tokens line) throws IOException {
    if (line.skip('{')) {
      List<String> values = new ArrayList<>();
      while (!line.skip('}')) {
        values.add(line.value());
      }
      List<String> named = values.stream().filter(value -> !value.isEmpty()).distinct().toList();
      return new Attribute(name, new Declared(Use.CATEGORIES, named), new HashSet<>(named), null);
    }
    String type = line.next().toLowerCase(Locale.ROOT);
    Use use =
        switch (type.replaceFirst("[\\[(].*", "")) {
          case "numeric", "real", "integer" -> Use.NUMBERS;
          case "string" -> Use.CATEGORIES;
          case "date" -> Use.DATES;
          default ->
              throw line.problem(
                  "the type " + Cells.quote(type) + " is not numeric, nominal, string or date");
        };
    SimpleDateFormat dates = null;
    if (use == Use.DATES) {
      String pattern = line.hasNext() ? line.next() : ISO;
      try {
        dates = new SimpleDateFormat(pattern, Locale.US);
      } catch (IllegalArgumentException e) {
        throw line.problem(Cells.quote(pattern) + " is no pattern of a date");
      }
      dates.setLenient(false);
      dates.setTimeZone(TimeZone.getTimeZone("UTC"));
    }
    return new Attribute(name, new Declared(use, List.of()), Set.of(), dates);
  }

  @Override
  public char separator() {
    return TYPED;
  }

  @Override
  public Declared declared(int column) {
    return attributes.get(column).type();
  }

  @Override
  public void read(Predicate<Row> action) throws IOException {
    if (action.test(new Row(dataLine, attributes.stream().map(Attribute::name).toList()))) {
      Lines.read(
          text,
          (number, line) -> {
            Tokens tokens = new Tokens(number, Cells.trim(line));
            return number <= dataLine || !tokens.hasNext() || action.test(row(tokens));
          });
    }
  }

  private Row row(Tokens line) throws IOException {
    List<String> cells = line.skip('{') ? sparse(line) : dense(line);
    if (line.skip('{') && !line.value().matches("1(\\.0*)?")) {
      throw line.problem("the row has a weight, which training cannot follow. Remove the weights");
    }
    return new Row(line.number, cells);
  }

  private List<String> dense(Tokens line) throws IOException {
    List<String> values = new ArrayList<>();
    // Weka also parts values by spaces or tabs. Other programs leave spaces in them unquoted.
    boolean commas = line.text.contains(",") || attributes.size() == 1;
    while (line.hasNext() && !line.sees('{') && values.size() <= attributes.size()) {
      values.add(commas ? line.value() : line.known(line.next()));
    }
    if (values.size() != attributes.size()) {
      throw line.problem(
          "the row has "
              + (values.size() > attributes.size() ? "more" : "fewer")
              + " values than the "
              + attributes.size()
              + " attributes");
    }
    for (int i = 0; i < values.size(); i++) {
      values.set(i, cell(attributes.get(i), values.get(i), line));
    }
    return values;
  }

  /** What a sparse row leaves out is 0, or the first of the declared values. */
  private List<String> sparse(Tokens line) throws IOException {
    List<String> cells = new ArrayList<>();
    for (Attribute attribute : attributes) {
      Declared type = attribute.type();
      cells.add(type.use() == Use.NUMBERS ? "0" : type.values().stream().findFirst().orElse(""));
    }
    while (!line.skip('}')) {
      String index = line.next();
      if (!index.matches("\\d{1,9}") || Integer.parseInt(index) >= cells.size()) {
        throw line.problem(Cells.quote(index) + " is not the index of an attribute");
      }
      int column = Integer.parseInt(index);
      cells.set(column, cell(attributes.get(column), line.value(), line));
    }
    line.skip(',');
    return cells;
  }

  private static String cell(Attribute attribute, String value, Tokens line) throws IOException {
    SimpleDateFormat dates = attribute.dates();
    if (value.isEmpty()) {
      return value;
    }
    if (dates != null) {
      ParsePosition end = new ParsePosition(0);
      Date date = ((SimpleDateFormat) dates.clone()).parse(value, end);
      if (date == null || end.getIndex() < value.length()) {
        throw line.problem(Cells.quote(value) + " is not a date like " + dates.toPattern());
      }
      return date.toInstant().toString().replace("T00:00:00Z", "");
    }
    if (!attribute.allowed().isEmpty() && !attribute.allowed().contains(value)) {
      throw line.problem(
          Cells.quote(value)
              + " is not among the values declared for "
              + Cells.quote(attribute.name())
              + ": "
              + Cells.quote(attribute.type().values()));
    }
    return value;
  }

  /** One line, taken from the left. A % outside quotes ends it. */
  private static final class Tokens {
    final long number;
    final String text;
    private int at;
    private boolean quoted;

    Tokens(long number, String text) {
      this.number = number;
      this.text = text;
    }

    boolean hasNext() {
      while (at < text.length() && text.charAt(at) <= ' ') {
        at++;
      }
      return at < text.length() && text.charAt(at) != '%';
    }

    boolean sees(char c) {
      return hasNext() && text.charAt(at) == c;
    }

    boolean skip(char c) {
      boolean found = sees(c);
      at += found ? 1 : 0;
      return found;
    }

    /** A word, or what is in quotes. */
    String next() throws IOException {
      return until(" \t{}");
    }

    /** A value of a list, with the comma after it. */
    String value() throws IOException {
      String value = known(until(",{}"));
      skip(',');
      return value;
    }

    /** The token that was just read, or "" if it says that the value is missing. */
    String known(String token) {
      return !quoted && token.equals("?") ? "" : token;
    }

    private String until(String ends) throws IOException {
      if (!hasNext() || sees('{') || sees('}')) {
        throw problem("a name, a value or a closing brace is missing");
      }
      quoted = sees('\'') || sees('"');
      if (!quoted) {
        int start = at;
        while (at < text.length()
            && ends.indexOf(text.charAt(at)) < 0
            && !(text.charAt(at) == '%' && text.charAt(at - 1) <= ' ')) {
          at++;
        }
        return Cells.trim(text.substring(start, at));
      }
      StringBuilder token = new StringBuilder();
      for (char quote = text.charAt(at++); at < text.length(); at++) {
        char c = text.charAt(at);
        if (c == quote) {
          at++;
          return Cells.trim(token.toString());
        }
        if (c == '\\' && at + 1 < text.length()) {
          int control = "nrt".indexOf(text.charAt(++at));
          c = control < 0 ? text.charAt(at) : "\n\r\t".charAt(control);
        }
        token.append(c);
      }
      throw problem("a quote is never closed");
    }

    IOException problem(String problem) {
      return new IOException("line " + number + ": " + problem + ".");
    }
  }
}
