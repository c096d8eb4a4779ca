package dev.synapt.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** One HTML file with its styles, scripts and pictures inside, so that it needs no network. */
public final class Page {
  private final String title;
  private final String subtitle;
  private final List<Html> headlines = new ArrayList<>();
  private final List<Html> sections = new ArrayList<>();
  private boolean live;

  /** Starts an empty page. */
  public Page(String title, String subtitle) {
    this.title = title;
    this.subtitle = subtitle;
  }

  /** Adds a large figure to the row at the top. */
  public Page headline(String label, String value) {
    headlines.add(Html.of("<div><dt>%s</dt><dd>%s</dd></div>", label, value));
    return this;
  }

  /** Adds a section with a line or two of explanation. */
  public Page section(String heading, String explanation, Html... body) {
    sections.add(
        Html.of(
            "<section>\n<h2>%s</h2>\n%s\n%s\n</section>",
            heading,
            explanation.isEmpty() ? Html.EMPTY : Html.of("<p>%s</p>", explanation),
            Html.join(List.of(body))));
    return this;
  }

  /** Whether a browser should keep reloading the page. */
  public Page live(boolean live) {
    this.live = live;
    return this;
  }

  /** The whole file. */
  public String render() {
    return Html.of(
            resource("page.html"),
            title,
            live ? new Html("<meta http-equiv=\"refresh\" content=\"10\">") : Html.EMPTY,
            new Html(resource("page.css")),
            subtitle,
            Html.join(headlines),
            Html.join(sections),
            new Html(resource("chartjs/LICENSE.md")),
            new Html(resource("chartjs/chart.umd.js").replace("//# sourceMappingURL=", "// ")),
            new Html(resource("page.js")))
        .markup();
  }

  private static String resource(String name) {
    try (InputStream in = Page.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IllegalStateException(
            "The resource dev/synapt/internal/report/"
                + name
                + " is missing. Keep synapt-runtime's resources when you repackage it.");
      }
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
