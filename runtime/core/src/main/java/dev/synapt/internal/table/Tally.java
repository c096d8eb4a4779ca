package dev.synapt.internal.table;

import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts the different texts of a column, in bounded memory. */
final class Tally {
  private final Map<String, Integer> counts = new HashMap<>();

  /** The room left. A long text takes more than a short one. */
  private int room;

  private boolean overflowed;

  /**
   * A category.
   *
   * @param name its commonest spelling
   */
  record Entry(String key, String name, int count, int spellings) {}

  Tally(int room) {
    this.room = room;
  }

  void add(String text) {
    if (counts.computeIfPresent(text, (key, count) -> count + 1) == null) {
      int cost = 1 + text.length() / 64;
      if (cost <= room) {
        room -= cost;
        counts.put(text, 1);
      } else {
        overflowed = true;
      }
    }
  }

  /** Whether there were more texts than it had room for. */
  boolean overflowed() {
    return overflowed;
  }

  /** The number of different texts, or a huge number if it overflowed. */
  int distinct() {
    return overflowed ? Integer.MAX_VALUE : counts.size();
  }

  boolean has(String text) {
    return counts.containsKey(text);
  }

  boolean hasRepeats() {
    return counts.values().stream().anyMatch(count -> count > 1);
  }

  /** The categories, commonest first. */
  List<Entry> categories() {
    Map<String, Entry> merged = new TreeMap<>();
    counts.entrySet().stream()
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .forEach(
            text -> {
              String key = Cells.categoryKey(text.getKey());
              String name = Normalizer.normalize(text.getKey(), Normalizer.Form.NFC);
              merged.merge(
                  key,
                  new Entry(key, name, text.getValue(), 1),
                  (a, b) -> new Entry(key, a.name(), a.count() + b.count(), a.spellings() + 1));
            });
    return merged.values().stream()
        .sorted(Comparator.comparingInt(Entry::count).reversed())
        .toList();
  }
}
