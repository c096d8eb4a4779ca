package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.internal.data.Labels;
import dev.synapt.internal.data.Reclassified;
import dev.synapt.internal.data.View;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Numbers a data set's classes as another list of names does. */
final class ClassMatching {
  private static final int SHOWN = 12;
  private static final int LOOKED_AT = 64;

  private ClassMatching() {}

  /** The data with those classes, or null if its own cannot be found among them. */
  static @Nullable Dataset match(List<String> wanted, Dataset data) {
    List<String> own = data.classNames();
    if (wanted.isEmpty() || own.equals(wanted) || !Labels.suit(own, data.targetSize())) {
      return data;
    }
    Map<String, Integer> places = new HashMap<>();
    wanted.forEach(name -> places.put(name, places.size()));
    boolean distinct = places.size() == wanted.size() && Set.copyOf(own).size() == own.size();
    if (distinct && places.keySet().containsAll(own)) {
      // Where a sample can have several labels, one that the data lacks is unknown, not absent.
      return own.size() == wanted.size() || hasOneClassEach(data)
          ? new Reclassified(data, wanted, own.stream().mapToInt(places::get).toArray())
          : null;
    }
    // "0", "1" and so on only stand for places.
    if (own.size() == wanted.size() && isNumbered(own)) {
      return View.withClassNames(data, wanted);
    }
    return isNumbered(wanted) && own.size() == wanted.size() ? data : null;
  }

  /** The names for a message. */
  static String describe(List<String> names) {
    return names.size() <= SHOWN
        ? names.toString()
        : names.subList(0, SHOWN) + " and " + (names.size() - SHOWN) + " more";
  }

  private static boolean isNumbered(List<String> names) {
    return names.size() <= Labels.MAX_CLASSES && names.equals(Labels.numbered(names.size()));
  }

  private static boolean hasOneClassEach(Dataset data) {
    float[] target = new float[data.targetSize()];
    int count = target.length == 1 ? 0 : Math.min(LOOKED_AT, data.size());
    for (int i = 0; i < count; i++) {
      data.target((int) ((long) i * data.size() / count), target, 0);
      double sum = 0;
      for (float value : target) {
        sum += value;
      }
      if (Math.abs(sum - 1) > 1e-3) {
        return false;
      }
    }
    return true;
  }
}
