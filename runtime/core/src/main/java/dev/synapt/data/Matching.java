package dev.synapt.data;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.data.Preprocessing.Contrast;
import dev.synapt.data.Preprocessing.Matrix;
import dev.synapt.data.Preprocessing.Rescale;
import dev.synapt.data.Preprocessing.Step;
import dev.synapt.internal.Log;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.table.TableCoding;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Codes a data set as a model, or another data set, expects: with its classes in the same order,
 * and with the same preprocessing. {@code fit}, {@code validation}, {@code Evaluation} and reports
 * do this by themselves. Call it in a loop of your own.
 *
 * <pre>{@code
 * Dataset test = Matching.to(net).apply(ImageFolder.open(folder).read(3, 64, 64));
 * }</pre>
 */
public final class Matching {
  private final String owner;
  private final Preprocessing preprocessing;
  private final List<String> classNames;

  /** That of the inputs that the owner knows, or NaN. */
  private final DoubleSupplier magnitude;

  private Matching(
      String owner,
      Preprocessing preprocessing,
      List<String> classNames,
      DoubleSupplier magnitude) {
    this.owner = owner;
    this.preprocessing = preprocessing;
    this.classNames = classNames;
    this.magnitude = magnitude;
  }

  /** Follows the class names and preprocessing that a model holds now, if any. */
  public static Matching to(Model model) {
    ModelState state = ModelState.of(model);
    Reading reading = Reading.of(model);
    double magnitude = Attachments.readMagnitude(state.attachments().get(Attachments.MAGNITUDE));
    return new Matching(
        state.spec().name(), reading.preprocessing(), reading.classNames(), () -> magnitude);
  }

  /** Follows the data that a model is trained on. */
  public static Matching to(Dataset train) {
    return new Matching(
        "the training data",
        train.preprocessing(),
        train.classNames(),
        () -> Magnitude.ofInputs(train));
  }

  /**
   * A view of the same samples that is coded as expected, or the data itself if it is so already.
   *
   * @throws IllegalArgumentException naming both sides, if the data has an unknown class, or is a
   *     table whose columns were coded differently
   */
  public Dataset apply(Dataset data) {
    Dataset classified = ClassMatching.match(classNames, data);
    if (classified == null) {
      List<String> unknown =
          data.classNames().stream().filter(name -> !classNames.contains(name)).toList();
      throw new IllegalArgumentException(
          otherClasses(data)
              + (unknown.isEmpty() ? "" : ", without " + ClassMatching.describe(unknown))
              + ". If they are the same under other names, say so with withClassNames.");
    }
    String columns = otherColumns(data);
    if (columns != null) {
      throw new IllegalArgumentException(columns + ". Read the table with Table.like.");
    }
    return preprocess(classified);
  }

  /**
   * As {@link #apply}, for data to train on further. That may be a new task, so classes and
   * preprocessing of its own that cannot be matched stay as they are, with a logged warning.
   */
  public Dataset applyForTraining(Dataset data) {
    Dataset classified = ClassMatching.match(classNames, data);
    if (classified == null) {
      Log.warn(otherClasses(data) + ". Training gives it the data's.");
      classified = data;
    }
    Preprocessing own = data.preprocessing();
    String columns = otherColumns(data);
    if (columns == null && own.steps().isEmpty() && own.targets().isEmpty()) {
      return preprocess(classified);
    }
    if (columns != null || !(sameSteps(own) || isUnknown())) {
      Log.warn(
          (columns != null ? columns : otherSteps(own))
              + ". Training gives it the data's, to which its weights are not fitted yet. To keep"
              + " its own, train on Matching.to(model).apply(data).");
    }
    return classified;
  }

  private Dataset preprocess(Dataset data) {
    Preprocessing own = data.preprocessing();
    if (sameSteps(own) || isUnknown() || data.size() == 0) {
      return data;
    }
    Dataset raw = data.raw();
    if (!raw.preprocessing().steps().isEmpty() || raw.preprocessing().targets().isPresent()) {
      throw new IllegalArgumentException(
          otherSteps(own) + ", and its raw() does not give the samples before its own steps.");
    }
    Dataset matched = preprocessing.applyTo(raw);
    if (!isDoneByHand(data, matched)) {
      return matched;
    }
    if (Double.isNaN(magnitude.getAsDouble())) {
      Log.warn(
          otherSteps(own) + ". Its values look preprocessed already, and are used as they are.");
    }
    return data;
  }

  /**
   * Arrays do not say what was done to them. So where one side has no steps, its values may have
   * been through the other side's all the same, and their size tells.
   */
  private boolean isDoneByHand(Dataset data, Dataset matched) {
    Preprocessing own = data.preprocessing();
    if (!own.isEmpty() && !preprocessing.isEmpty()) {
      return false;
    }
    if (own.steps().isEmpty() && preprocessing.steps().isEmpty()) {
      return own.isEmpty()
          && Magnitude.isNearer(Magnitude.ofTargets(data), Magnitude.ofTargets(matched), 1);
    }
    double known = magnitude.getAsDouble();
    return Magnitude.isNearer(
        Magnitude.ofInputs(data), Magnitude.ofInputs(matched), Double.isNaN(known) ? 1 : known);
  }

  /** Whether the owner was trained elsewhere, and nobody has said on what. */
  private boolean isUnknown() {
    return preprocessing.isEmpty() && Double.isNaN(magnitude.getAsDouble());
  }

  private boolean sameSteps(Preprocessing other) {
    return same(preprocessing.steps(), other.steps())
        && same(preprocessing.targets().stream().toList(), other.targets().stream().toList());
  }

  private static boolean same(List<? extends Step> these, List<? extends Step> those) {
    return these.size() == those.size()
        && IntStream.range(0, these.size()).allMatch(i -> same(these.get(i), those.get(i)));
  }

  private static boolean same(Step one, Step other) {
    if (one instanceof Rescale a && other instanceof Rescale b) {
      return Arrays.equals(a.centre(), b.centre()) && Arrays.equals(a.scale(), b.scale());
    }
    if (one instanceof Matrix a && other instanceof Matrix b) {
      return Arrays.equals(a.weights(), b.weights());
    }
    return one instanceof Contrast && one.equals(other);
  }

  /** The first column that two tables turn into raw values differently, in words. */
  private @Nullable String otherColumns(Dataset data) {
    if (!(preprocessing.coding() instanceof TableCoding expected
        && data.preprocessing().coding() instanceof TableCoding found)) {
      return null;
    }
    List<Map<?, ?>> these = columns(expected);
    List<Map<?, ?>> those = columns(found);
    for (int i = 0; i < Math.max(these.size(), those.size()); i++) {
      Object one = i < these.size() ? these.get(i) : "nothing";
      Object other = i < those.size() ? those.get(i) : "nothing";
      if (!one.equals(other)) {
        return "The table has " + other + " where " + owner + " has " + one;
      }
    }
    return null;
  }

  private static List<Map<?, ?>> columns(TableCoding coding) {
    Map<String, Object> json = coding.toJson();
    List<Object> saved = new ArrayList<>((List<?>) Objects.requireNonNull(json.get("inputs")));
    if (coding.target() != null) {
      saved.add(Objects.requireNonNull(json.get("label")));
    }
    List<Map<?, ?>> columns = new ArrayList<>();
    for (Object item : saved) {
      Map<?, ?> column = new TreeMap<>((Map<?, ?>) item);
      // A number's mean only fills its gaps.
      if ("number".equals(column.get("kind")) && !Objects.equals(column.get("gaps"), true)) {
        column.remove("mean");
      }
      columns.add(column);
    }
    return columns;
  }

  private String otherClasses(Dataset data) {
    return "The data has the classes "
        + ClassMatching.describe(data.classNames())
        + ", but "
        + owner
        + " has "
        + ClassMatching.describe(classNames);
  }

  private String otherSteps(Preprocessing own) {
    return "The data has " + describe(own) + ", but " + owner + " has " + describe(preprocessing);
  }

  private static String describe(Preprocessing preprocessing) {
    List<String> steps = new ArrayList<>();
    preprocessing.steps().forEach(step -> steps.add(describe(step)));
    preprocessing.targets().ifPresent(step -> steps.add(describe(step) + " of the targets"));
    return steps.isEmpty() ? "no preprocessing" : "the preprocessing " + steps;
  }

  private static String describe(Step step) {
    if (step instanceof Rescale rescale) {
      String more = rescale.scale().length > 1 ? ", ..." : "";
      return "Rescale(centre "
          + rescale.centre()[0]
          + more
          + "; scale "
          + rescale.scale()[0]
          + more
          + ")";
    }
    return step instanceof Matrix matrix
        ? "Matrix(" + matrix.weights()[0] + ", ...)"
        : step.toString();
  }
}
