package dev.synapt.internal.table;

import dev.synapt.internal.data.Coding;
import dev.synapt.internal.data.Json;
import dev.synapt.internal.data.Limits;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * How the rows of a table become windows of shape {@code {channels, length}}.
 *
 * @param channels the first is the one that is forecast
 * @param time the column that orders the rows, or "" if the file's order does
 */
public record WindowCoding(
    List<Channel> channels,
    int length,
    int horizon,
    String time,
    Timeline timeline,
    Gaps gaps,
    Layout layout)
    implements Coding {
  /** A column, whose raw input is x − origin. That is x unless a float is too coarse for it. */
  public record Channel(String column, String unit, double origin) {}

  /**
   * What becomes of missing rows and values.
   *
   * @param fill the longest run of steps that repeats the value before it
   * @param skip whether longer runs are accepted, and windows across them left out
   * @param ignore whether each row is one step, whatever its time
   */
  public record Gaps(int fill, boolean skip, boolean ignore) {}

  /** Checks the sizes. */
  public WindowCoding {
    if (channels.isEmpty()
        || length < 1
        || horizon < 1
        || (long) channels.size() * length > Limits.SAMPLE_VALUES) {
      throw new IllegalArgumentException(
          "A window must hold from 1 to " + Limits.SAMPLE_VALUES + " values, and have a horizon.");
    }
  }

  /** Reads what {@link #toJson} wrote. */
  public static WindowCoding fromJson(Json json) {
    return new WindowCoding(
        json.get("channels").items().stream()
            .map(
                item ->
                    new Channel(
                        item.get("column").text(),
                        item.get("unit").text(),
                        item.get("origin").number()))
            .toList(),
        (int) json.get("length").number(),
        (int) json.get("horizon").number(),
        json.get("time").text(),
        new Timeline(
            Timeline.Unit.valueOf(json.get("unit").text().toUpperCase(Locale.ROOT)),
            json.get("step").number()),
        new Gaps(
            (int) json.get("fillGaps").number(),
            json.get("skipGaps").flag(),
            json.get("rowsAsSteps").flag()),
        Layout.fromJson(json.get("file")));
  }

  @Override
  public Map<String, Object> toJson() {
    return Map.ofEntries(
        Map.entry("kind", "windows"),
        Map.entry(
            "channels",
            channels.stream()
                .map(c -> Map.of("column", c.column(), "unit", c.unit(), "origin", c.origin()))
                .toList()),
        Map.entry("length", length),
        Map.entry("horizon", horizon),
        Map.entry("time", time),
        Map.entry("unit", timeline.unit().name().toLowerCase(Locale.ROOT)),
        Map.entry("step", timeline.step()),
        Map.entry("fillGaps", gaps.fill()),
        Map.entry("skipGaps", gaps.skip()),
        Map.entry("rowsAsSteps", gaps.ignore()),
        Map.entry("file", layout.toJson()));
  }

  @Override
  public int size() {
    return channels.size() * length;
  }
}
