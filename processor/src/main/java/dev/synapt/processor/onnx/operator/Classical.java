package dev.synapt.processor.onnx.operator;

import static dev.synapt.processor.onnx.operator.Operators.ML;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.util.List;

/** What skl2onnx writes for scaled linear models and perceptrons. */
final class Classical {
  private Classical() {}

  static void addTo(Operators table) {
    table.add(ML + "Scaler", Classical::scale);
    table.add(ML + "Normalizer", Classical::normalise);
    table.add(ML + "Binarizer", Classical::binarise);
    table.add(ML + "Imputer", Classical::impute);
    table.add(
        ML + "LinearRegressor",
        call -> transformed(call, linear(call, call.integer("targets", 1))));
    table.addSeveral(ML + "LinearClassifier", Classical::classify);
    table.add(ML + "ArrayFeatureExtractor", Classical::extract);
    table.add(ML + "ZipMap", Classical::zip);
  }

  private static Value scale(Call call) {
    Value x = call.in(0).cast(Type.FLOAT);
    Value centred = call.has("offset") ? x.minus(call.tensor("offset")) : x;
    return call.has("scale") ? centred.times(call.tensor("scale")) : centred;
  }

  private static Value normalise(Call call) {
    Value x = call.in(0).cast(Type.FLOAT);
    Value norm =
        switch (call.choice("norm", "MAX", "L1", "L2")) {
          case "MAX" -> x.reduce(Fn.MAX, -1);
          case "L1" -> x.map(Fn.ABS).sum(-1);
          default -> x.times(x).sum(-1).map(Fn.SQRT);
        };
    return Normalisations.overUnlessZero(x, norm);
  }

  private static Value binarise(Call call) {
    Value x = call.in(0);
    double threshold = call.real("threshold", 0);
    return x.like(x.type().isReal() ? threshold : Math.floor(threshold)).less(x).cast(x.type());
  }

  private static Value impute(Call call) {
    call.ignore("replaced_value_float", "replaced_value_int64");
    Value x = call.in(0);
    boolean real = x.type().isReal();
    double missing = call.real(real ? "replaced_value_float" : "replaced_value_int64", 0);
    Value fill = call.tensor(real ? "imputed_value_floats" : "imputed_value_int64s").cast(x.type());
    return (Double.isNaN(missing) ? Functions.isNan(x) : x.equal(x.like(missing))).select(fill, x);
  }

  private static Value linear(Call call, int outputs) {
    Value x = call.in(0).cast(Type.FLOAT);
    Value rows = x.rank() == 1 ? x.unsqueeze(0) : x;
    Value weights = call.tensor("coefficients").reshape(List.of(Size.of(outputs), rows.size(1)));
    Value product = rows.contract("nk,ok->no", weights);
    return call.has("intercepts") ? product.plus(call.tensor("intercepts")) : product;
  }

  /** One row of coefficients for two classes scores the second, and its negative the first. */
  private static List<Value> classify(Call call) {
    call.ignore("multi_class", "classlabels_strings");
    Size rows = call.tensor("coefficients").count().over(call.in(0).size(-1));
    Value scores = linear(call, rows.literal());
    if (rows.is(1)) {
      scores = call.graph().concat(1, List.of(scores.map(Fn.NEG), scores));
    }
    Value best = Reductions.argMax(scores, 1).squeeze(1);
    if (!call.has("classlabels_ints")) {
      Misfit.unless(!call.wants(0), "its labels are strings, which no tensor holds");
      return List.of(best, transformed(call, scores));
    }
    Value labels = call.tensor("classlabels_ints").reshape(List.of(scores.size(1)));
    return List.of(labels.gather(0, best), transformed(call, scores));
  }

  private static Value transformed(Call call, Value scores) {
    return switch (call.choice("post_transform", "NONE", "SOFTMAX", "LOGISTIC", "SOFTMAX_ZERO")) {
      case "SOFTMAX" -> scores.softmax(false, 1);
      case "LOGISTIC" -> scores.map(Fn.SIGMOID);
      case "SOFTMAX_ZERO" ->
          scores
              .equal(scores.like(0))
              .select(scores.like(Double.NEGATIVE_INFINITY), scores)
              .softmax(false, 1);
      default -> scores;
    };
  }

  /** A list becomes one row. */
  private static Value extract(Call call) {
    Value x = call.in(0).rank() == 1 ? call.in(0).unsqueeze(0) : call.in(0);
    return Indexing.gather(x, x.rank() - 1, Axes.merge(call.in(1), 0, call.in(1).rank()));
  }

  /** The tensor stands for the maps from labels to its columns. */
  private static Value zip(Call call) {
    call.ignore("classlabels_int64s", "classlabels_strings");
    return call.in(0);
  }
}
