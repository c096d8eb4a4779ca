package dev.synapt.benchmarks;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The lines of the Markdown table. */
final class Table {
  private Table() {}

  static String header() {
    return line("Row", "Work", "Synapt", "Against", "Ratio", "Share of peak", "Other peers")
        + System.lineSeparator()
        + "|---|---|---|---|--:|--:|---|";
  }

  static String measured(Row row, Figures figures) {
    return line(
        "`" + row.name() + "`",
        row.work(),
        figures.ours(),
        figures.other(),
        figures.ratio(),
        figures.shareOfPeak(),
        String.join("; ", figures.otherPeers()));
  }

  /** A row with the first line of a reason in place of figures. */
  static String unmeasured(Row row, String reason) {
    return measured(row, Figures.alone(reason.lines().findFirst().orElse("")));
  }

  private static String line(String... cells) {
    return Stream.of(cells)
        .map(cell -> cell.replace("|", "\\|"))
        .collect(Collectors.joining(" | ", "| ", " |"));
  }
}
