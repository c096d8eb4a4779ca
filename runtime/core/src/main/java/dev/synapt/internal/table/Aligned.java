package dev.synapt.internal.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Text whose columns stand below each other, so that a cell may be blank or hold spaces.
 *
 * @param firstLine the line of the header or the first row. Those above it are titles
 * @param cuts for each column but the last, a place after it that is blank in every line
 */
record Aligned(Text text, long firstLine, List<Integer> cuts) implements Records {
  private static final int LINES = 200;
  private static final int TITLES = 10;
  private static final int WIDEST = 10_000;

  /** Finds the columns from the first lines, if those show several and are padded to do so. */
  static @Nullable Aligned of(Text text) throws IOException {
    List<Long> numbers = new ArrayList<>();
    List<String> lines = new ArrayList<>();
    Lines.read(
        text,
        (number, line) -> {
          if (!isAside(line)) {
            numbers.add(number);
            lines.add(line);
          }
          return lines.size() < LINES && line.length() < WIDEST;
        });
    if (lines.stream().anyMatch(line -> line.length() >= WIDEST || line.contains("\t"))
        || lines.stream().noneMatch(line -> line.strip().contains("  "))) {
      return null;
    }
    Aligned best = null;
    for (int top = 0; top < Math.min(TITLES, lines.size() / 2); top++) {
      List<Integer> cuts = cuts(lines.get(top), lines.subList(top + 1, lines.size()));
      // A line that names no column of its own is a title, even if it crosses no gutter.
      if (cuts.size() > (best == null ? 0 : best.cuts.size())
          && (best == null || !lines.get(top - 1).strip().contains("  "))) {
        best = new Aligned(text, numbers.get(top), cuts);
      }
    }
    return best;
  }

  /** A run of ink that lacks a name or values belongs to the nearer of its neighbours. */
  private static List<Integer> cuts(String header, List<String> body) {
    BitSet named = ink(List.of(header));
    BitSet filled = ink(body);
    BitSet any = (BitSet) named.clone();
    any.or(filled);
    List<int[]> runs = new ArrayList<>();
    for (int at = any.nextSetBit(0); at >= 0; at = any.nextSetBit(any.nextClearBit(at))) {
      runs.add(new int[] {at, any.nextClearBit(at)});
    }
    for (int i = 0; i < runs.size() && runs.size() > 1; ) {
      int[] run = runs.get(i);
      boolean whole =
          !filled.get(run[0], run[1]).isEmpty() && (i == 0 || !named.get(run[0], run[1]).isEmpty());
      int before = i == 0 ? WIDEST : run[0] - runs.get(i - 1)[1];
      int after = i + 1 == runs.size() ? WIDEST : runs.get(i + 1)[0] - run[1];
      if (whole || Math.min(before, after) > 1) {
        i++;
      } else if (before < after || (before == after && !startsNext(body, runs.get(i - 1), run))) {
        runs.get(i - 1)[1] = runs.remove(i)[1];
      } else {
        run[1] = runs.remove(i + 1)[1];
      }
    }
    List<Integer> cuts = new ArrayList<>();
    for (int i = 1; i < runs.size(); i++) {
      cuts.add((runs.get(i - 1)[1] + runs.get(i)[0] - 1) / 2);
    }
    return cuts;
  }

  /** Whether a run follows numbers in only some lines, as a long text set to the right does. */
  private static boolean startsNext(List<String> body, int[] previous, int[] run) {
    return body.stream().anyMatch(line -> part(line, run).isEmpty())
        && body.stream().allMatch(line -> Numeral.parse(part(line, previous)) != null);
  }

  private static String part(String line, int[] run) {
    return line.substring(Math.min(run[0], line.length()), Math.min(run[1], line.length())).strip();
  }

  private static boolean isAside(String line) {
    return line.startsWith("#") || Cells.isRule(line);
  }

  private static BitSet ink(List<String> lines) {
    BitSet ink = new BitSet();
    for (String line : lines) {
      for (int i = 0; i < line.length(); i++) {
        if (line.charAt(i) != ' ') {
          ink.set(i);
        }
      }
    }
    return ink;
  }

  @Override
  public char separator() {
    return ' ';
  }

  @Override
  public void read(Predicate<Row> action) throws IOException {
    Lines.read(
        text,
        (number, line) -> {
          boolean prose = number < firstLine || isAside(line);
          return action.test(
              new Row(number, prose ? List.of(Cells.trim(line)) : split(number, line)));
        });
  }

  private List<String> split(long number, String line) throws IOException {
    List<String> cells = new ArrayList<>();
    int start = 0;
    for (int cut : cuts) {
      if (cut < line.length() && line.charAt(cut) != ' ') {
        throw new IOException(
            "line " + number + " does not keep to the columns in which the lines above it stand.");
      }
      int end = Math.min(cut, line.length());
      cells.add(Cells.trim(line.substring(start, end)));
      start = end;
    }
    cells.add(Cells.trim(line.substring(start)));
    return cells;
  }
}
