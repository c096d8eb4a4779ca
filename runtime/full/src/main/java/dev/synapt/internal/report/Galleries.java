package dev.synapt.internal.report;

import dev.synapt.Dataset;
import dev.synapt.Evaluation;
import dev.synapt.Evaluation.Mistake;
import dev.synapt.Model;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** The sections of a report that show pictures. Each adds nothing where there are none. */
final class Galleries {
  private static final int MISTAKES = 16;
  private static final int FILTERS = 64;

  private Galleries() {}

  /** The shape of one input: the net's, or the data's where a flat net reads images. */
  static List<Integer> inputShape(NetSpec net, Dataset data) {
    return net.inputShape().size() == 3
        ? net.inputShape()
        : Arrays.stream(data.inputShape()).boxed().toList();
  }

  static void addMistakes(Page page, Evaluation evaluation, Dataset raw, List<Integer> shape) {
    List<Mistake> mistakes = new ArrayList<>(evaluation.mistakes());
    if (shape.size() != 3 || mistakes.isEmpty()) {
      return;
    }
    Collections.shuffle(mistakes, new Random(0));
    List<Html> figures = new ArrayList<>();
    float[] pixels = new float[raw.inputSize()];
    for (Mistake mistake : mistakes.subList(0, Math.min(MISTAKES, mistakes.size()))) {
      raw.input(mistake.sample(), pixels, 0);
      figures.add(
          Html.of(
              "<figure title=\"Sample %d, score %.2f\">%s"
                  + "<figcaption>%s <span>(%s)</span></figcaption></figure>",
              mistake.sample(),
              mistake.score(),
              Picture.of(pixels, shape).canvas("Sample " + mistake.sample()),
              name(evaluation, mistake.predicted()),
              name(evaluation, mistake.actual())));
    }
    page.section(
        "Misclassified images",
        (mistakes.size() > MISTAKES
                ? MISTAKES + " of the " + Text.count(mistakes.size()) + ", picked at random. "
                : "")
            + "Under each is the predicted class, with the true one in parentheses.",
        Html.of("<div class=\"gallery\">%s</div>", Html.join(figures)));
  }

  /** The first weights of a net that reads images: a convolution's, or a dense layer's rows. */
  static void addFilters(Page page, Model model, NetSpec net, List<Integer> input) {
    TensorSpec weight =
        net.tensors().stream()
            .filter(tensor -> tensor.role() == TensorSpec.Role.WEIGHT)
            .findFirst()
            .orElse(null);
    if (weight == null || input.size() != 3) {
      return;
    }
    LayerSpec layer =
        net.layers().stream().filter(l -> l.name().equals(weight.layer())).findAny().orElseThrow();
    int count = weight.shape().get(0);
    int size = weight.size() / count;
    List<Integer> shape;
    if (layer.kind().equals("Conv") && weight.shape().size() == 4) {
      shape = weight.shape().subList(1, 4);
    } else if (layer.kind().equals("Dense") && size == net.inputSize()) {
      shape = input;
    } else {
      return;
    }
    float[] values = model.parameter(weight.name());
    List<Html> filters = new ArrayList<>();
    for (int i = 0; i < Math.min(FILTERS, count); i++) {
      float[] filter = Arrays.copyOfRange(values, i * size, (i + 1) * size);
      filters.add(Picture.of(filter, shape).canvas("Filter " + i));
    }
    page.section(
        "First layer's filters",
        (count > FILTERS ? "The first " + FILTERS + " of the " : "The ")
            + (Text.count(count) + " in " + layer.name() + ", each " + Text.shape(shape))
            + " and stretched from its lowest weight to its highest.",
        Html.of("<div class=\"gallery small\">%s</div>", Html.join(filters)));
  }

  private static String name(Evaluation evaluation, int index) {
    return index < 0 ? "–" : evaluation.classNames().get(index);
  }
}
