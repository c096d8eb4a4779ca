package dev.synapt.internal.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The confusion matrix as the paper lays it out: a row for each predicted class and a column for
 * each true one. The "all" column holds each class's precision, and the "all" row its recall.
 */
final class ConfusionFigure {
  /** With more classes, only the commonest mistakes are listed. */
  private static final int MAX_CLASSES = 100;

  private static final int CELL_WIDTH = 58;
  private static final int CELL_HEIGHT = 42;
  private static final int NAME_LENGTH = 20;
  private static final String INK = "#16202e";
  private static final String SOFT = "#586577";

  private final List<String> names;
  private final long[][] counts;
  private final long[] predictedTotals;
  private final long[] trueTotals;
  private final int left;
  private final int top;
  private long total;
  private long right;
  private long worst = 1;

  /** Takes {@code counts[actual][predicted]}. */
  ConfusionFigure(List<String> names, long[][] counts) {
    this.names = names;
    this.counts = counts;
    predictedTotals = new long[counts.length];
    trueTotals = new long[counts.length];
    for (int row = 0; row < counts.length; row++) {
      for (int column = 0; column < counts.length; column++) {
        long count = counts[column][row];
        predictedTotals[row] += count;
        trueTotals[column] += count;
        total += count;
        right += row == column ? count : 0;
        worst = Math.max(worst, row == column ? 0 : count);
      }
    }
    int longest = names.stream().mapToInt(String::length).max().orElse(0);
    int label = 8 * Math.max(3, Math.min(longest, NAME_LENGTH));
    left = 36 + label;
    top = 40 + label * 3 / 4;
  }

  boolean drawable() {
    return counts.length <= MAX_CLASSES;
  }

  /** The matrix beside its largest mistakes. */
  Html section() {
    if (!drawable()) {
      return commonestMistakes();
    }
    return Html.of(
        "<div class=\"beside\"><div class=\"scroll\"><div style=\"min-width:%dpx;max-width:%dpx\">"
            + "%s</div></div>%s</div>",
        width() * 3 / 4, width(), svg(), commonestMistakes());
  }

  /** A picture that can stand in a file of its own. */
  Html svg() {
    int all = counts.length;
    List<Html> parts = new ArrayList<>();
    for (int i = 0; i < all; i++) {
      parts.add(labels(i, names.get(i)));
      for (int column = 0; column < all; column++) {
        parts.add(count(i, column));
      }
      parts.add(summary(i, all, counts[i][i], predictedTotals[i]));
      parts.add(summary(all, i, counts[i][i], trueTotals[i]));
    }
    parts.add(labels(all, "all"));
    parts.add(summary(all, all, right, total));
    return Html.of(
        """
        <svg xmlns="http://www.w3.org/2000/svg" aria-label="Confusion matrix" width="%1$d" height="%2$d"
         viewBox="0 0 %1$d %2$d" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12" text-anchor="middle">
        <rect width="%1$d" height="%2$d" fill="#fff"/>
        <text x="%3$d" y="16" fill="%5$s">True class</text>
        <text transform="translate(16 %4$d) rotate(-90)" fill="%5$s">Predicted class</text>
        %6$s
        </svg>""",
        width(), y(all + 1) + 6, (left + x(all)) / 2, (top + y(all)) / 2, SOFT, Html.join(parts));
  }

  private Html commonestMistakes() {
    record Mistake(int predicted, int actual, long count) {}
    List<Mistake> mistakes = new ArrayList<>();
    for (int row = 0; row < counts.length; row++) {
      for (int column = 0; column < counts.length; column++) {
        if (row != column && counts[column][row] > 0) {
          mistakes.add(new Mistake(row, column, counts[column][row]));
        }
      }
    }
    if (mistakes.isEmpty()) {
      return Html.of("<p>No sample was misclassified.</p>");
    }
    return Html.table(
        List.of("True class", "Taken for", "Times"),
        mistakes.stream()
            .sorted(Comparator.comparingLong(Mistake::count).reversed())
            .limit(12)
            .map(m -> List.of(names.get(m.actual), names.get(m.predicted), Text.count(m.count)))
            .toList(),
        1);
  }

  private Html labels(int i, String name) {
    return Html.of(
        """
        <g fill="%1$s"><title>%2$s</title><text x="%4$d" y="%5$d" text-anchor="end">%3$s</text>
        <text transform="translate(%6$d %7$d) rotate(-45)" text-anchor="start">%3$s</text></g>""",
        INK,
        name,
        Text.shorten(name, NAME_LENGTH),
        left - 8,
        y(i) + CELL_HEIGHT / 2 + 3,
        x(i) + CELL_WIDTH / 2 - 4,
        top - 8);
  }

  private Html count(int row, int column) {
    long count = counts[column][row];
    if (count == 0 && counts.length > 20) {
      return Html.EMPTY;
    }
    String share = Text.percent((double) count / total);
    if (row != column) {
      String fill = tint(0xe0590f, 0.45 * count / Math.max(worst, 0.2 * trueTotals[column]));
      return cell(row, column, fill, Text.count(count), count == 0 ? SOFT : INK, share, SOFT);
    }
    double recall = (double) count / Math.max(1, trueTotals[column]);
    boolean dark = recall >= 0.5;
    String fill = tint(0x2459c9, dark ? 0.5 + 0.5 * recall : 0.6 * recall);
    return cell(
        row, column, fill, Text.count(count), dark ? "#fff" : INK, share, dark ? "#fff" : INK);
  }

  private Html summary(int row, int column, long hits, long of) {
    double share = (double) hits / of;
    String fill = row == column ? "#d5dce7" : "#e9edf3";
    return cell(
        row, column, fill, Text.percent(share), "#1b47a6", Text.percent(1 - share), "#a8400a");
  }

  private Html cell(
      int row, int column, String fill, String upper, String ink, String lower, String lowerInk) {
    return Html.of(
        """
        <g transform="translate(%d %d)"><rect x="-28" width="56" height="40" rx="4" fill="%s"/>\
        <text y="18" font-weight="600" fill="%s">%s</text>\
        <text y="32" font-size="10" fill="%s">%s</text></g>""",
        x(column) + CELL_WIDTH / 2, y(row), fill, ink, upper, lowerInk, lower);
  }

  /** A colour that is {@code strength} of the way from the empty cell's to the one given. */
  private static String tint(int rgb, double strength) {
    int mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      mixed |= (int) Math.round(250 + strength * ((rgb >> shift & 255) - 250)) << shift;
    }
    return "#" + Integer.toHexString(1 << 24 | mixed).substring(1);
  }

  private int width() {
    return x(counts.length + 1) + Math.max(6, top - 120);
  }

  /** The "all" row and column stand a little apart. */
  private int x(int column) {
    return left + CELL_WIDTH * column + (column >= counts.length ? 4 : 0);
  }

  private int y(int row) {
    return top + CELL_HEIGHT * row + (row >= counts.length ? 4 : 0);
  }
}
