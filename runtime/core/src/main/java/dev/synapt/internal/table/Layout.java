package dev.synapt.internal.table;

import dev.synapt.internal.data.Json;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What was decided about the file that a model was trained on. Another file is read in the same way
 * wherever its own content leaves a doubt.
 *
 * @param encoding the name of an encoding that content cannot show, or ""
 * @param sheet the name of the workbook's sheet, or ""
 * @param fill whether missing values were accepted
 */
public record Layout(
    List<Column> columns,
    boolean header,
    String separator,
    String encoding,
    String sheet,
    boolean fill) {
  /**
   * One of that file's columns, used or not.
   *
   * @param unused why it is neither an input nor the label, or ""
   * @param largest the largest magnitude among its numbers
   */
  public record Column(
      String name,
      String unused,
      @Nullable Boolean decimalComma,
      @Nullable Boolean dayFirst,
      double largest) {
    private Map<String, Object> toJson() {
      Map<String, Object> json = new HashMap<>(Map.of("name", name));
      if (!unused.isEmpty()) {
        json.put("unused", unused);
      }
      if (decimalComma != null) {
        json.put("decimalComma", decimalComma);
        json.put("largest", largest);
      }
      if (dayFirst != null) {
        json.put("dayFirst", dayFirst);
      }
      return json;
    }

    private static Column fromJson(Json json) {
      return new Column(
          json.get("name").text(),
          json.has("unused") ? json.get("unused").text() : "",
          json.has("decimalComma") ? json.get("decimalComma").flag() : null,
          json.has("dayFirst") ? json.get("dayFirst").flag() : null,
          json.has("largest") ? json.get("largest").number() : 0);
    }
  }

  static Layout fromJson(Json json) {
    return new Layout(
        json.get("columns").items().stream().map(Column::fromJson).toList(),
        json.get("header").flag(),
        json.get("separator").text(),
        json.get("encoding").text(),
        json.get("sheet").text(),
        json.get("fill").flag());
  }

  Map<String, Object> toJson() {
    return Map.of(
        "columns", columns.stream().map(Column::toJson).toList(),
        "header", header,
        "separator", separator,
        "encoding", encoding,
        "sheet", sheet,
        "fill", fill);
  }

  @Nullable Charset charset() {
    return encoding.matches("\\w[\\w.:+-]*") && Charset.isSupported(encoding)
        ? Charset.forName(encoding)
        : null;
  }
}
