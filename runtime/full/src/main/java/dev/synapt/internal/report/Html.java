package dev.synapt.internal.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A piece of HTML or SVG. Anything else that goes into a page is text, and is escaped. */
public record Html(String markup) {
  /** Nothing. */
  public static final Html EMPTY = new Html("");

  /**
   * Fills a template as {@link String#format} does. Numbers and {@code Html} go in as they are, and
   * everything else as text.
   */
  public static Html of(String template, Object... values) {
    Object[] safe = Arrays.stream(values).map(Html::safe).toArray();
    return new Html(String.format(Locale.ROOT, template, safe));
  }

  /** The pieces, one on each line. */
  public static Html join(List<Html> pieces) {
    return new Html(pieces.stream().map(Html::markup).collect(Collectors.joining("\n")));
  }

  /** A table of text whose last {@code numeric} columns are aligned to the right. */
  public static Html table(List<String> header, List<List<String>> rows, int numeric) {
    return of(
        "<div class=\"scroll\"><table>\n<thead>%s</thead>\n<tbody>%s</tbody></table></div>",
        row("th", header, numeric), join(rows.stream().map(r -> row("td", r, numeric)).toList()));
  }

  private static Html row(String tag, List<String> cells, int numeric) {
    StringBuilder row = new StringBuilder("<tr>");
    for (int i = 0; i < cells.size(); i++) {
      Html style = i >= cells.size() - numeric ? new Html(" class=\"number\"") : EMPTY;
      row.append(of("<%s%s>%s</%1$s>", tag, style, cells.get(i)).markup);
    }
    return new Html(row.append("</tr>").toString());
  }

  private static Object safe(Object value) {
    if (value instanceof Html html) {
      return html.markup;
    }
    return value instanceof Number ? value : escape(value.toString());
  }

  private static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              switch (c) {
                case '&' -> escaped.append("&amp;");
                case '<' -> escaped.append("&lt;");
                case '>' -> escaped.append("&gt;");
                case '"' -> escaped.append("&quot;");
                case '\'' -> escaped.append("&#39;");
                default -> escaped.appendCodePoint(isLegalInXml(c) ? c : '�');
              }
            });
    return escaped.toString();
  }

  private static boolean isLegalInXml(int c) {
    return c >= ' ' && c < 0xD800
        || c >= 0xE000 && c < 0xFFFE
        || c > 0xFFFF
        || c == '\t'
        || c == '\n';
  }
}
