package dev.synapt.internal.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** A plot, which Chart.js draws in the browser. */
public final class Chart {
  private static final JsonFactory JSON = new JsonFactory();

  /** How an axis is laid out. */
  public enum Scale {
    LINEAR,
    LOG,
    /** Whole numbers. */
    COUNT,
    PERCENT,
    /** From 0 to 1. On the horizontal axis it makes a square plot of points without lines. */
    UNIT
  }

  /** What stands at each point of a series. */
  public enum Mark {
    NONE,
    CIRCLES,
    CROSSES,
    /** Small points with no line through them. */
    DOTS
  }

  /** An axis. */
  public record Axis(String label, Scale scale) {}

  private record Series(String name, Mark mark, double[] x, double[] y) {}

  private final String title;
  private final Axis horizontal;
  private final Axis vertical;
  private final List<Series> series = new ArrayList<>();
  private byte[] shading = {};

  /** Starts an empty plot. */
  public Chart(String title, Axis horizontal, Axis vertical) {
    this.title = title;
    this.horizontal = horizontal;
    this.vertical = vertical;
  }

  /** Adds a series. Points that are not finite are left out. */
  public Chart series(String name, Mark mark, double[] x, double[] y) {
    series.add(new Series(name, mark, x, y));
    return this;
  }

  /** Shades where a square grid over the plot, by rows from the bottom, is positive. */
  public Chart shade(byte[] grid) {
    shading = grid;
    return this;
  }

  /** The plots side by side, as far as the screen allows. */
  public static Html row(List<Chart> charts) {
    return Html.of(
        "<div class=\"charts\">%s</div>", Html.join(charts.stream().map(Chart::figure).toList()));
  }

  private Html figure() {
    return Html.of(
        "<figure><figcaption>%s</figcaption><div class=\"%s\">"
            + "<canvas role=\"img\" aria-label=\"%1$s\" data-chart=\"%s\"></canvas></div></figure>",
        title, horizontal.scale() == Scale.UNIT ? "plot square" : "plot", json());
  }

  private String json() {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      json.writeStartObject();
      write(json, "x", horizontal);
      write(json, "y", vertical);
      json.writeBinaryField("shading", shading);
      json.writeArrayFieldStart("series");
      for (Series one : series) {
        write(json, one);
      }
      json.writeEndArray();
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, String field, Axis axis) throws IOException {
    json.writeObjectFieldStart(field);
    json.writeStringField("label", axis.label());
    json.writeStringField("scale", axis.scale().name());
    json.writeEndObject();
  }

  private static void write(JsonGenerator json, Series series) throws IOException {
    json.writeStartObject();
    json.writeStringField("name", series.name());
    json.writeStringField("mark", series.mark().name());
    json.writeArrayFieldStart("points");
    for (int i = 0; i < series.x().length; i++) {
      if (Float.isFinite((float) series.y()[i])) {
        json.writeStartArray();
        json.writeNumber((float) series.x()[i]);
        json.writeNumber((float) series.y()[i]);
        json.writeEndArray();
      }
    }
    json.writeEndArray();
    json.writeEndObject();
  }
}
