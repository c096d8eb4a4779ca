package dev.synapt.processor.onnx.operator;

import static dev.synapt.processor.onnx.operator.Operators.MICROSOFT;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.IntStream;

/** The normalisations. */
public final class Normalisations {
  private static final float EPSILON = 1e-5f;
  private static final float FUSED_EPSILON = 1e-12f;

  private Normalisations() {}

  static void addTo(Operators table) {
    table.add("BatchNormalization", Normalisations::batch);
    table.addSeveral("LayerNormalization", Normalisations::layer);
    table.add("InstanceNormalization", Normalisations::instance);
    table.add("GroupNormalization", Normalisations::group);
    table.add("RMSNormalization", Normalisations::rootMeanSquare);
    table.add("SimplifiedLayerNormalization", Normalisations::rootMeanSquare);
    table.add("LpNormalization", Normalisations::unit);
    table.add("MeanVarianceNormalization", Normalisations::meanVariance);
    table.add("LRN", Normalisations::localResponse);
    table.addSeveral(MICROSOFT + "SkipLayerNormalization", Normalisations::skip);
    table.addSeveral(MICROSOFT + "EmbedLayerNormalization", Normalisations::embed);
  }

  /** Whether a BatchNormalization has parameters for each value of a sample. */
  public static boolean isPerFeature(Call call) {
    return (!call.flag("spatial", true) && call.opset() >= 7) || call.in(0).rank() < 2;
  }

  /** The share of a batch in the running statistics. ONNX's momentum is that of the old ones. */
  public static float momentum(Call call) {
    return (float) decimal(1 - decimal(call.real("momentum", 0.9)));
  }

  /** The decimal that a float was rounded from, such as 0.15 for 0.15000000596. */
  public static double decimal(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(MathContext.DECIMAL32).doubleValue()
        : value;
  }

  /** Where its four tensors are parameters, it follows the batch in training. */
  private static Value batch(Call call) {
    boolean training =
        call.flag("training_mode", false)
            || (call.opset() < 7 && !call.flag("is_test", false))
            || call.node().outputs().stream().skip(1).anyMatch(name -> !name.isEmpty());
    Misfit.unless(!training, Functions.TRAINING);
    Misfit.unless(call.in(0).rank() > 0, "its input has no axes");
    Value x = isPerFeature(call) ? Axes.merge(call.in(0), 1, call.in(0).rank()) : call.in(0);
    double epsilon = call.real("epsilon", EPSILON);
    float momentum = momentum(call);
    if (call.in(1).op() instanceof Op.Saved) {
      List<Parameter> saved =
          IntStream.range(1, 5).mapToObj(i -> ((Op.Saved) call.in(i).op()).parameter()).toList();
      return Composites.batchNorm(x, saved, epsilon, momentum).reshape(call.in(0).shape());
    }
    List<Value> given =
        IntStream.range(1, 5).mapToObj(i -> Axes.perChannel(call.in(i), x).cast(x.type())).toList();
    Value gain = given.get(0).over(given.get(3).plus(epsilon).map(Fn.SQRT));
    return x.minus(given.get(2)).map(Fn.FMA, gain, given.get(1)).reshape(call.in(0).shape());
  }

  private static List<Value> layer(Call call) {
    call.ignore("stash_type");
    Value x = call.in(0);
    Value standard =
        Composites.standardise(
            x, call.real("epsilon", EPSILON), Axes.range(call.axis(-1), x.rank()));
    return List.of(affine(standard, call, 1), standard.input(1), standard.input(2));
  }

  /** x times one input, plus the next if that is given. */
  private static Value affine(Value x, Call call, int gain) {
    return call.has(gain + 1)
        ? x.map(Fn.FMA, call.in(gain), call.in(gain + 1))
        : x.times(call.in(gain));
  }

  private static Value perChannel(Value x, Call call) {
    return x.map(Fn.FMA, Axes.perChannel(call.in(1), x), Axes.perChannel(call.in(2), x));
  }

  private static Value instance(Call call) {
    Value x = call.in(0);
    return perChannel(
        Composites.standardise(x, call.real("epsilon", EPSILON), Axes.range(2, x.rank())), call);
  }

  /** Before opset 21, its scale and bias have a value for each group. */
  private static Value group(Call call) {
    call.ignore("stash_type");
    Value x = call.in(0);
    Value groups = Axes.split(x, 1, call.integer("num_groups"));
    Value standard =
        Composites.standardise(groups, call.real("epsilon", EPSILON), Axes.range(2, groups.rank()));
    return call.in(1).count().equals(x.size(1))
        ? perChannel(standard.reshape(x.shape()), call)
        : perChannel(standard, call).reshape(x.shape());
  }

  private static Value rootMeanSquare(Call call) {
    call.ignore("stash_type");
    Value x = call.in(0);
    Value mean = x.times(x).mean(Axes.range(call.axis(-1), x.rank()));
    Value inverse = x.like(1).over(mean.plus(call.real("epsilon", EPSILON)).map(Fn.SQRT));
    return x.times(inverse).cast(call.in(1).type()).times(call.in(1));
  }

  private static Value unit(Call call) {
    int p = call.integer("p", 2);
    Misfit.unless(p == 1 || p == 2, "p must be 1 or 2");
    Value x = call.in(0);
    Value norm =
        p == 1 ? x.map(Fn.ABS).sum(call.axis(-1)) : x.times(x).sum(call.axis(-1)).map(Fn.SQRT);
    return overUnlessZero(x, norm);
  }

  static Value overUnlessZero(Value x, Value norm) {
    return x.over(norm.equal(x.like(0)).select(x.like(1), norm));
  }

  private static Value meanVariance(Call call) {
    Value x = call.in(0);
    int[] axes = Axes.of(call.has("axes") ? call.integers("axes") : List.of(0L, 2L, 3L), x.rank());
    Value centred = x.minus(x.mean(axes));
    return centred.over(centred.times(centred).mean(axes).map(Fn.SQRT).plus(1e-9));
  }

  private static Value localResponse(Call call) {
    Value x = call.in(0);
    int size = call.integer("size");
    Misfit.unless(size > 0, "its size must be positive");
    int before = Math.min((size - 1) / 2, x.size(1).bound());
    int after = Math.min(size / 2, x.size(1).bound());
    Value squares = x.times(x).pad(1, Size.of(before), Size.of(after), x.like(0));
    Value sum =
        IntStream.rangeClosed(0, before + after)
            .mapToObj(i -> squares.slice(1, Size.of(i), x.size(1), 1))
            .reduce(Value::plus)
            .orElseThrow();
    Value base = sum.times(call.real("alpha", 1e-4f) / size).plus(call.real("bias", 1));
    return x.over(base.map(Fn.POW, x.like(call.real("beta", 0.75))));
  }

  private static List<Value> skip(Call call) {
    Value sum = Products.biased(call.in(0).plus(call.in(1)), call, 4);
    Value standard = Composites.standardise(sum, call.real("epsilon", FUSED_EPSILON), -1);
    return List.of(affine(standard, call, 2), standard.input(1), standard.input(2), sum);
  }

  /** The sum of BERT's three embeddings, normalised; then each text's length, and the sum. */
  private static List<Value> embed(Call call) {
    call.ignore("mask_index_type");
    Value ids = call.in(0);
    Value places = call.has(8) ? call.in(8) : Axes.positions(ids, 1, Type.INT64);
    Value sum = Indexing.gather(call.in(2), 0, ids).plus(Indexing.gather(call.in(3), 0, places));
    if (call.has(1)) {
      sum = sum.plus(Indexing.gather(call.in(4), 0, call.in(1)));
    }
    Value standard = Composites.standardise(sum, call.real("epsilon", FUSED_EPSILON), -1);
    Value mask = call.has(7) ? call.in(7) : ids.like(0).broadcast(ids.shape());
    return List.of(affine(standard, call, 5), mask.sum(1).squeeze(1), sum);
  }
}
