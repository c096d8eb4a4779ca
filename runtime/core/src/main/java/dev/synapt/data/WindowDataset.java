package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.internal.table.Steps;
import dev.synapt.internal.table.WindowCoding;
import java.util.List;
import java.util.stream.IntStream;

/** Raw windows that overlap in one array for each channel, so that a value is held once. */
final class WindowDataset implements Dataset {
  private final float[][] channels;
  private final int[] origins;
  private final WindowCoding coding;
  private final Preprocessing preprocessing;

  /** A window's origin is the step of its first target. Its inputs end just before it. */
  WindowDataset(float[][] channels, int[] origins, WindowCoding coding) {
    this.channels = channels;
    this.origins = origins;
    this.coding = coding;
    this.preprocessing = new Preprocessing(coding, List.of(), null);
  }

  static float[][] channels(Steps steps, WindowCoding coding) {
    float[][] channels = new float[steps.channels()][steps.size()];
    for (int channel = 0; channel < channels.length; channel++) {
      double origin = coding.channels().get(channel).origin();
      for (int step = 0; step < steps.size(); step++) {
        channels[channel][step] = (float) (steps.value(channel, step) - origin);
      }
    }
    return channels;
  }

  /** The origins of all windows whose inputs are whole, and whose targets the file has. */
  static int[] origins(Steps steps, int length, int horizon) {
    int[] ahead = new int[steps.size() + 1];
    for (int step = steps.size() - 1; step >= 0; step--) {
      ahead[step] = steps.isObserved(0, step) ? ahead[step + 1] + 1 : 0;
    }
    IntStream.Builder origins = IntStream.builder();
    for (int step = 0, behind = 0; step < steps.size(); step++) {
      if (behind >= length && ahead[step] >= horizon) {
        origins.add(step);
      }
      behind++;
      for (int channel = 0; channel < steps.channels(); channel++) {
        behind = Double.isNaN(steps.value(channel, step)) ? 0 : behind;
      }
    }
    return origins.build().toArray();
  }

  @Override
  public int size() {
    return origins.length;
  }

  @Override
  public int inputSize() {
    return coding.size();
  }

  @Override
  public int targetSize() {
    return coding.horizon();
  }

  @Override
  public void input(int sample, float[] into, int offset) {
    int length = coding.length();
    for (int channel = 0; channel < channels.length; channel++) {
      System.arraycopy(
          channels[channel], origins[sample] - length, into, offset + channel * length, length);
    }
  }

  @Override
  public void target(int sample, float[] into, int offset) {
    System.arraycopy(channels[0], origins[sample], into, offset, coding.horizon());
  }

  @Override
  public int[] inputShape() {
    return new int[] {channels.length, coding.length()};
  }

  @Override
  public Preprocessing preprocessing() {
    return preprocessing;
  }
}
