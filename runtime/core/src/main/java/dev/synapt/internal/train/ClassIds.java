package dev.synapt.internal.train;

import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Targets that hold one class id for each position of a softmax, or −1 where a position does not
 * count. They become one-hot only in the row that an engine is about to read.
 *
 * @param stride the distance between the values of one position in a one-hot target
 */
public record ClassIds(int positions, int classes, int stride) implements Serializable {
  /** The form of a net's class ids, or null unless it ends in a softmax at several positions. */
  public static @Nullable ClassIds of(NetSpec net) {
    if (!Targets.endsInSoftmax(net)) {
      return null;
    }
    Targets meaning = Targets.softmax(net, false);
    return meaning.cases() > 1 && meaning.classes() > 1
        ? new ClassIds(meaning.cases(), meaning.classes(), meaning.stride())
        : null;
  }

  /** What is wrong with a target, as in "has …", or null if nothing is. */
  public @Nullable String fault(float[] ids, int offset) {
    for (int i = 0; i < positions; i++) {
      float id = ids[offset + i];
      if (!(id >= -1 && id < classes && id == (int) id)) {
        return String.format(
            Locale.ROOT,
            "the class %s at position %d of its target, but classes are whole numbers from 0 to %d, or -1 for none",
            Ids.spelt(id),
            i,
            classes - 1);
      }
    }
    return null;
  }

  /** Turns the checked ids at the start of a row into the whole one-hot row. */
  public void expand(float[] row, int offset) {
    Arrays.fill(row, offset + positions, offset + positions * classes, 0);
    // No position's values lie before its own id, so going backward overwrites no id unread.
    for (int i = positions - 1; i >= 0; i--) {
      int id = (int) row[offset + i];
      row[offset + i] = 0;
      if (id >= 0) {
        row[offset + (i / stride * classes + id) * stride + i % stride] = 1;
      }
    }
  }
}
