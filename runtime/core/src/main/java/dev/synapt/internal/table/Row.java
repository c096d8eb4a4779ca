package dev.synapt.internal.table;

import java.util.List;

/**
 * One record's trimmed cells.
 *
 * @param line the line on which it starts, counted from 1
 */
public record Row(long line, List<String> cells) {
  /** A cell, which is empty if the row ends before it. */
  public String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** The number of cells up to the last that is not empty. */
  int extent() {
    int extent = cells.size();
    while (extent > 0 && cells.get(extent - 1).isEmpty()) {
      extent--;
    }
    return extent;
  }

  boolean isComment() {
    return cells.size() == 1 && cell(0).startsWith("#");
  }

  /** Whether it only draws a line. */
  boolean isRule() {
    String first = cell(cell(0).isEmpty() ? 1 : 0);
    return !first.isEmpty()
        && "-=_+:|`".indexOf(first.charAt(0)) >= 0
        && cells.stream().noneMatch(cell -> cell.equals("-") || cell.equals("+"))
        && Cells.isRule(String.join(" ", cells));
  }

  boolean hasNumber(int column) {
    Numeral numeral = Numeral.parse(cell(column));
    return numeral != null || DateText.parse(cell(column)) != null;
  }
}
