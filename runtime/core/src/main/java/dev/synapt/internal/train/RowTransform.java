package dev.synapt.internal.train;

import dev.synapt.Augmentation;
import dev.synapt.Evaluation.Task;
import dev.synapt.annotation.Loss;
import dev.synapt.internal.spec.Ids;
import dev.synapt.internal.spec.NetSpec;
import java.util.List;

/** What a recipe does to each row: augmentation, class weights and label smoothing. Thread-safe. */
public final class RowTransform {
  private final Targets meaning;
  private final Augmentation[] augmentations;
  private final int[] shape;
  private final double[] classWeights;
  private final float keep;
  private final float spread;

  /** Checks that the recipe suits the net and its targets. */
  public RowTransform(NetSpec net, Targets meaning, Recipe recipe) {
    this.meaning = meaning;
    augmentations = recipe.augmentations;
    classWeights = recipe.classWeights;
    List<Integer> input = net.inputShape();
    int width = input.get(input.size() - 1);
    shape =
        new int[] {input.size() > 1 ? input.get(0) : 1, input.size() > 2 ? input.get(1) : 1, width};
    boolean classes = meaning.task() == Task.CLASSES;
    keep = (float) (1 - recipe.labelSmoothing);
    spread = (float) (recipe.labelSmoothing / (classes ? meaning.classes() : 2));

    for (Augmentation augmentation : augmentations) {
      if (input.size() == 1 && augmentation.getClass().getNestHost() == Augmentations.class) {
        throw new IllegalArgumentException(
            "Cannot "
                + augmentation
                + ": "
                + net.name()
                + " takes a flat input. Declare it as {channels, height, width}.");
      }
    }
    if (spread > 0 && meaning.task() == Task.NUMBERS && net.loss() != Loss.LOG) {
      throw new IllegalArgumentException(
          "Label smoothing needs classes or labels, but " + net.name() + " predicts numbers.");
    }
    if (classWeights.length > 0 && (!classes || meaning.cases() > 1)) {
      throw new IllegalArgumentException(
          "Class weights need one class for each sample, which " + net.name() + " does not give.");
    }
    if (classWeights.length > 0 && classWeights.length != meaning.classes()) {
      throw new IllegalArgumentException(
          net.name()
              + " has "
              + meaning.classes()
              + " classes, but there are "
              + classWeights.length
              + " class weights.");
    }
  }

  /** Whether {@link #apply} leaves everything as it is. */
  public boolean isIdentity() {
    return augmentations.length == 0 && classWeights.length == 0 && spread == 0;
  }

  /** Changes a row of the order's present batch in place, and returns its class's weight. */
  public float apply(
      BatchOrder order, int row, float[] inputs, int inputAt, float[] targets, int targetAt) {
    for (int i = 0; i < augmentations.length; i++) {
      long key = order.augmentationKey(i);
      augmentations[i].apply(inputs, inputAt, shape, Keys.at(key, row), key);
    }
    double weight = classWeights.length == 0 ? 1 : 0;
    for (int c = 0; c < classWeights.length; c++) {
      weight += classWeights[c] * meaning.value(targets, targetAt, c);
    }
    if (spread > 0 && meaning.ids()) {
      for (int i = 0; i < meaning.cases(); i++) {
        int counted = meaning.answer(targets, targetAt, i, Ids.WHOLE) < 0 ? 0 : meaning.classes();
        for (int c = 0, at = targetAt + meaning.start(i);
            c < counted;
            c++, at += meaning.stride()) {
          targets[at] = keep * targets[at] + spread;
        }
      }
    } else if (spread > 0) {
      for (int i = targetAt; i < targetAt + meaning.size(); i++) {
        targets[i] = keep * targets[i] + spread;
      }
    }
    return (float) weight;
  }
}
