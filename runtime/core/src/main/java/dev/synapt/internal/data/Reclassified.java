package dev.synapt.internal.data;

import dev.synapt.Dataset;
import java.util.Arrays;
import java.util.List;

/** The same samples, with their classes numbered as in another list, which may hold more. */
public final class Reclassified extends View {
  private final List<String> names;
  private final int[] places;
  private final boolean yesOrNo;
  private final ThreadLocal<float[]> scratch;

  /** The data's class {@code i} is {@code names.get(places[i])}. */
  public Reclassified(Dataset base, List<String> names, int[] places) {
    super(base);
    this.names = names;
    this.places = places;
    yesOrNo = base.targetSize() == 1 && places.length == 2;
    scratch = ThreadLocal.withInitial(() -> new float[base.targetSize()]);
  }

  @Override
  public int targetSize() {
    return yesOrNo && names.size() == 2 ? 1 : names.size();
  }

  @Override
  public void target(int sample, float[] into, int offset) {
    float[] own = scratch.get();
    base.target(sample, own, 0);
    if (yesOrNo && names.size() == 2) {
      into[offset] = places[1] == 1 ? own[0] : 1 - own[0];
      return;
    }
    Arrays.fill(into, offset, offset + names.size(), 0);
    for (int i = 0; i < places.length; i++) {
      into[offset + places[i]] = !yesOrNo ? own[i] : i == 1 ? own[0] : 1 - own[0];
    }
  }

  @Override
  public List<String> classNames() {
    return names;
  }

  @Override
  public Dataset raw() {
    return rawAs(raw -> new Reclassified(raw, names, places));
  }
}
