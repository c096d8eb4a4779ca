package dev.synapt.internal.table;

import java.util.Collections;
import java.util.List;

/**
 * Where a table's rows begin, and what names its columns.
 *
 * @param names a name, or "", for each column
 * @param line the header's line, or without one the line before the first row
 */
record Heading(List<String> names, long line, Kind kind) {
  /** How the names were found. */
  enum Kind {
    /** A header with words above numbers, or one that the file or the user declares. */
    CERTAIN,
    /** A header above columns of text. */
    LIKELY,
    /** A header that could be a row of data. */
    DOUBTFUL,
    /** A header that leaves the first column, of row names, out. */
    SHORT,
    ABSENT
  }

  static Heading of(Row header, Kind kind) {
    return new Heading(header.cells().subList(0, header.extent()), header.line(), kind);
  }

  static Heading absent(int width, long firstLine) {
    return new Heading(Collections.nCopies(width, ""), firstLine - 1, Kind.ABSENT);
  }
}
