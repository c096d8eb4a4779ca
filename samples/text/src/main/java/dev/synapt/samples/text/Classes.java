package dev.synapt.samples.text;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The classes in a column of labels. "Billing" and "billing." are one, as are 1 and 1.0. */
final class Classes {
  private final List<String> names;
  private final Map<String, Integer> indices = new HashMap<>();

  /** Names each class by its commonest spelling, in alphabetical order. */
  Classes(List<String> labels) {
    Map<String, Long> counts =
        labels.stream()
            .filter(label -> !label.isEmpty())
            .collect(Collectors.groupingBy(label -> label, TreeMap::new, Collectors.counting()));
    Map<String, String> spellings = new TreeMap<>();
    counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .forEach(count -> spellings.putIfAbsent(key(count.getKey()), count.getKey()));
    names = List.copyOf(spellings.values());
    spellings.keySet().forEach(key -> indices.put(key, indices.size()));
  }

  List<String> names() {
    return names;
  }

  /** The class of each label of a file. */
  int[] indicesOf(List<String> labels, Path file) {
    int[] classes = new int[labels.size()];
    for (int row = 0; row < classes.length; row++) {
      String label = labels.get(row);
      Integer index = indices.get(key(label));
      if (index == null) {
        throw new IllegalArgumentException(
            file
                + ": row "
                + (row + 1)
                + " below the header "
                + (label.isEmpty()
                    ? "has no label. Fill it in, or remove the row."
                    : "has the label \"" + Output.plain(label) + "\", which training lacks."));
      }
      classes[row] = index;
    }
    return classes;
  }

  /** In short codes, such as "a" and "A", the case may be the whole difference. */
  private static String key(String label) {
    String plain =
        Normalizer.normalize(label, Normalizer.Form.NFKC)
            .replaceAll("\\s+", " ")
            .replaceFirst("(?<=...)\\.$|(?<=^-?\\d{1,18})\\.0+$", "");
    boolean code = plain.length() <= 2 && !plain.equalsIgnoreCase("no");
    return code ? plain : plain.toLowerCase(Locale.ROOT);
  }
}
