package dev.synapt.internal.table;

import java.io.IOException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A file's rows of cells, which can be read any number of times. */
interface Records {
  int MAX_COLUMNS = 65_536;
  int MAX_ROW = 1 << 22;
  String TOO_LONG =
      " is over the limit of " + MAX_COLUMNS + " columns or " + MAX_ROW + " characters";

  /** The separator of a table with one column. */
  char NONE = '\u001f';

  /** The separator of a format that stores numbers as such, in no country's convention. */
  char TYPED = '\0';

  /** Passes on each row that is not empty, until the action returns false. */
  void read(Predicate<Row> action) throws IOException;

  /** What parts the cells. */
  char separator();

  /** Whether a row may end early. Between runs of spaces, nothing shows which cell is absent. */
  default boolean allowsShortRows() {
    return true;
  }

  /** What the file says that a column holds, if it does. */
  default @Nullable Declared declared(int column) {
    return null;
  }
}
