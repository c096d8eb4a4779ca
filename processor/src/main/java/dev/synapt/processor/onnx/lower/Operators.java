package dev.synapt.processor.onnx.lower;

import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.fold.Folder;
import dev.synapt.processor.onnx.fold.Margins;
import dev.synapt.processor.onnx.fold.Operands;
import dev.synapt.processor.onnx.fold.Reshapes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The table of operators that may depend on the network's input. */
final class Operators {
  static final String ONE_OR_TWO_SIDES = "only 1-D and 2-D inputs are supported";

  /**
   * Operators that keep their input's shape, so that the nodes after one that fails are checked.
   */
  private static final Set<String> SAME_SHAPE =
      Set.of(
          ("Abs Add BatchNormalization Cast Ceil Celu Clip Cos Div Dropout Elu Equal Erf Exp Floor"
                  + " Gelu Greater GreaterOrEqual GroupNormalization HardSwish Hardmax"
                  + " InstanceNormalization LRN LayerNormalization Less LessOrEqual Log LogSoftmax"
                  + " LpNormalization Max Min Mish Mul PRelu Pow Reciprocal Round Selu Sign Sin"
                  + " Softmax Softplus Softsign Sqrt Sub Sum ThresholdedRelu Where")
              .split(" "));

  /** Operators that are compiled only within the expanded form of something else. */
  private static final Map<String, String> PARTS =
      Map.of(
          "Erf", "GELU",
          "Pow", "GELU",
          "Exp", "a softmax",
          "Log", "a softmax",
          "Sign", "the step function");

  private final Map<String, Function<Call, Flow>> table = new HashMap<>();
  private final Curves curves = new Curves();
  private final Softmaxes softmaxes;
  private final Selections selections;
  private final Draft draft;

  Operators(Draft draft, Layouts layouts, Batch batch, boolean keepLayers) {
    this.draft = draft;
    Activations activations = new Activations(draft, layouts, batch);
    softmaxes = new Softmaxes(activations);
    add(activations::elementWise, "Relu", "Sigmoid", "Tanh", "LeakyRelu", "Gelu", "Swish", "Clip");
    add(activations::softmax, "Softmax", "LogSoftmax");
    add(activations::dropout, "Dropout");

    Arithmetic arithmetic = new Arithmetic(draft, layouts, batch);
    add(arithmetic::add, "Add", "Sum");
    add(arithmetic::subtract, "Sub");
    add(arithmetic::multiply, "Mul");
    add(arithmetic::divide, "Div");
    add(arithmetic::negate, "Neg");
    add(arithmetic::not, "Not");
    add(arithmetic::compare, "Greater", "Less", "GreaterOrEqual", "LessOrEqual");
    add(arithmetic::where, "Where");
    add(arithmetic::bound, "Max", "Min");
    add(arithmetic::hardSigmoid, "HardSigmoid");
    add(arithmetic::parametricRelu, "PRelu");
    add(arithmetic::cast, "Cast");

    Layers layers = new Layers(draft, layouts, batch, arithmetic);
    add(layers::gemm, "Gemm");
    add(layers::matMul, "MatMul");
    add(layers::batchNorm, "BatchNormalization");

    Windows windows = new Windows(draft, layouts, batch, arithmetic);
    add(windows::conv, "Conv", "ConvTranspose");
    add(windows::pool, "MaxPool", "AveragePool");
    add(windows::globalPool, "GlobalAveragePool", "GlobalMaxPool");
    add(windows::reduce, "ReduceMean", "ReduceMax", "ReduceSum");

    Movements movements = new Movements(draft, layouts, batch, keepLayers);
    add(movements::identity, "Identity");
    add(movements::reshape, Reshapes.OPERATORS.toArray(String[]::new));
    add(movements::transpose, "Transpose");
    add(movements::concat, "Concat");

    selections = new Selections(draft, layouts, batch, movements);
    add(selections::pad, "Pad");
    add(selections::slice, "Slice");
    add(selections::gather, "Gather");
  }

  private void add(Function<Call, Flow> lowering, String... operators) {
    for (String operator : operators) {
      table.put(operator, lowering);
    }
  }

  static boolean keepsShape(String operator) {
    return SAME_SHAPE.contains(operator);
  }

  /** The first output of a node that depends on the input. */
  Flow lower(Call call) {
    Curves.Match match = Curves.match(curves.trace(call));
    if (match != null) {
      return draft.activate(call.name(), match.origin(), match.activation());
    }
    Flow softmax = softmaxes.match(call);
    return softmax != null ? softmax : lowerAlone(call);
  }

  /** The outputs of a Split that depends on the input. */
  List<Flow> split(Call call) {
    List<Flow> parts = selections.split(call);
    call.operands().checkAllRead();
    return parts;
  }

  /** Notes how a flow came about, since a later node may complete an activation with it. */
  void remember(Flow flow, Call producer) {
    curves.remember(flow, curves.trace(producer));
    softmaxes.remember(flow, producer);
  }

  private Flow lowerAlone(Call call) {
    Function<Call, Flow> lowering = table.get(call.operator());
    if (lowering == null) {
      throw unknown(call.operator());
    }
    Flow out = lowering.apply(call);
    call.operands().checkAllRead();
    return out;
  }

  /**
   * Checks what can be checked of a node whose inputs' shapes were lost to an earlier failure.
   *
   * @param flows whether it depends on the network's input, so that it cannot be folded
   */
  void screen(Operands node, boolean flows) {
    String operator = node.node().operator();
    if (operator.equals("If") || (!flows && Folder.knows(operator))) {
      return;
    }
    if (!table.containsKey(operator)
        && !PARTS.containsKey(operator)
        && !Set.of("CastLike", "Split").contains(operator)) {
      throw unknown(operator);
    }
    Unsupported.unless(node.integers("kernel_shape").size() <= 2, ONE_OR_TWO_SIDES);
    Unsupported.unless(!node.flag("training_mode", false), Operands.TRAINING);
    if (operator.equals("Pad")) {
      Margins.modeOf(node);
    }
  }

  private static Unsupported unknown(String operator) {
    String whole = PARTS.get(operator);
    if (whole != null) {
      return new Unsupported("it is supported only as a part of " + whole + ", or on constants");
    }
    String exception = Folder.knows(operator) ? ", except on constants" : "";
    return new Unsupported("this operator is not supported" + exception);
  }
}
