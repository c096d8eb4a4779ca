package dev.synapt.processor.plan.lowering;

import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Op;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.plan.fusion.Fusion;
import dev.synapt.processor.plan.layout.Buffers;
import dev.synapt.processor.plan.layout.Tensor;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Puts values into words, for the names and comments of generated code. */
final class Formulas {
  private static final int DEEPEST = 6;
  private static final Map<Fn, String> SIGNS =
      Map.of(
          Fn.ADD,
          "+",
          Fn.SUB,
          "-",
          Fn.MUL,
          "*",
          Fn.DIV,
          "/",
          Fn.LESS,
          "<",
          Fn.LESS_EQUAL,
          "<=",
          Fn.EQUAL,
          "==");

  private final Lowering lowering;

  Formulas(Lowering lowering) {
    this.lowering = lowering;
  }

  /** The name that a value was given, in this or another order of its cells; or empty. */
  static String given(Value value) {
    boolean moves = value.op() instanceof Op.View || value.op() instanceof Op.Reshape;
    return value.name().isEmpty() && moves && value.count().equals(value.input(0).count())
        ? given(value.input(0))
        : value.name();
  }

  /** A noun for a value's buffer. */
  static String role(Value value) {
    Op op = value.op();
    if (op instanceof Op.Map map) {
      return switch (map.fn()) {
        case ADD, FMA -> "total";
        case SUB -> "difference";
        case MUL -> "scaled";
        case DIV -> "ratio";
        case SELECT -> extreme(value).isEmpty() ? "chosen" : "clipped";
        default -> word(map.fn()) + "Values";
      };
    } else if (op instanceof Op.Reduce reduce) {
      return switch (reduce.fn()) {
        case MIN -> "least";
        case MAX -> "largest";
        case MUL -> "products";
        default -> "summed";
      };
    } else if (op instanceof Op.Pool pool) {
      return pool.form() == Op.Pool.Form.WINNER ? "winners" : "pooled";
    }
    return switch (op.kind()) {
      case CONTRACT, CONV -> "product";
      case CONCAT -> "joined";
      case GATHER -> "picked";
      case SCATTER -> "scattered";
      case BATCH_MEAN -> "batchMean";
      case STATE -> "state";
      case RESULT -> "rounds";
      default -> "values";
    };
  }

  /** The name of the step that computes a value: the value's own if it has one, or else a verb. */
  static String name(Site site, Value value) {
    if (!given(value).isEmpty()) {
      return given(value);
    } else if (value.op() instanceof Op.Reduce reduce) {
      return reduce.fn() == Fn.ADD ? "sum" : role(value);
    } else if (site.pass() == Pass.BACKWARD) {
      return value.op() instanceof Op.Contract ? "multiplyBack" : "backward";
    }
    return switch (value.op().kind()) {
      case CONTRACT -> "multiply";
      case CONV -> "convolve";
      case POOL -> "pool";
      case CONCAT -> "join";
      case GATHER -> "gather";
      case SCATTER -> "scatter";
      case MAP -> verb(value);
      default -> "copy";
    };
  }

  private static String verb(Value map) {
    Fn fn = ((Op.Map) map.op()).fn();
    return switch (fn) {
      case SUB -> "subtract";
      case MUL -> "scale";
      case FMA -> "scaleAndShift";
      case DIV -> "divide";
      case SELECT -> extreme(map).isEmpty() ? "select" : "clip";
      default -> fn.compares() ? "compare" : word(fn);
    };
  }

  /** What a kernel computes of a value, from the buffers that it reads. */
  String of(Value value) {
    return text(value, value, "", 0);
  }

  /** The same with some words in the place of one product. */
  String with(Value value, Value product, String own) {
    return text(value, product, own, 0);
  }

  /** The functions between a value and the product that it follows from. */
  String fused(Value value) {
    return Graph.order(
            List.of(value),
            each -> each == value || (lowering.isInline(each) && !Fusion.isProduct(each)))
        .stream()
        .filter(each -> each.op() instanceof Op.Map && (each == value || lowering.isInline(each)))
        .map(
            each ->
                each.is(Fn.ADD) && each.input(1).scope() == Value.Scope.PARAMETERS
                    ? "bias"
                    : word(((Op.Map) each.op()).fn()))
        .distinct()
        .collect(Collectors.joining(", "));
  }

  private String text(Value value, Value product, String own, int depth) {
    if (value == product && !own.isEmpty()) {
      return own;
    }
    Op op = value.op();
    Tensor tensor = lowering.tensors().find(value);
    if (op instanceof Op.Saved saved) {
      return Buffers.identifier(saved.parameter().field());
    } else if (op instanceof Op.Constant constant && constant.data().size() == 1) {
      return value.type().isReal()
          ? Float.toString((float) constant.data().real(0)).replaceFirst("\\.0$", "")
          : Long.toString(constant.data().integer(0));
    } else if ((op instanceof Op.View || op instanceof Op.Reshape)
        && depth > 0
        && !given(value).isEmpty()) {
      return given(value);
    } else if (tensor != null) {
      Buffer buffer = tensor.buffer();
      return buffer.layer().isEmpty()
          ? buffer.role()
          : Buffers.identifier(buffer.layer()) + "." + buffer.role();
    } else if (op instanceof Op.Ambient ambient) {
      return word(ambient.fact());
    } else if (depth > DEEPEST) {
      return "...";
    } else if (op instanceof Op.View || op instanceof Op.Reshape) {
      return text(value.input(0), product, own, depth);
    }
    List<String> operands =
        value.inputs().stream().map(input -> text(input, product, own, depth + 1)).toList();
    if (!extreme(value).isEmpty()) {
      return extreme(value) + "(" + operands.get(2) + ", " + operands.get(1) + ")";
    }
    String sign =
        op instanceof Op.Map map ? SIGNS.get(map.fn()) : op instanceof Op.Contract ? "x" : null;
    if (sign != null) {
      return operands.stream()
          .map(each -> value.is(Fn.ADD) || !isSum(each) ? each : "(" + each + ")")
          .collect(Collectors.joining(" " + sign + " "));
    }
    String function =
        op instanceof Op.Map map
            ? word(map.fn())
            : op instanceof Op.Reduce reduce
                ? (reduce.fn() == Fn.ADD ? "sum" : word(reduce.fn()))
                : word(op.kind());
    return operands.isEmpty() ? function : function + "(" + String.join(", ", operands) + ")";
  }

  /** "min" or "max" for a choice between the two values that it compares; else empty. */
  private static String extreme(Value value) {
    if (!value.is(Fn.SELECT) || !(value.input(0).is(Fn.LESS) || value.input(0).is(Fn.LESS_EQUAL))) {
      return "";
    }
    List<Value> compared = value.input(0).inputs();
    return compared.equals(List.of(value.input(1), value.input(2)))
        ? "min"
        : compared.equals(List.of(value.input(2), value.input(1))) ? "max" : "";
  }

  /** Whether a formula has a plus or a minus outside all brackets. */
  private static boolean isSum(String formula) {
    int open = 0;
    for (int i = 0; i < formula.length(); i++) {
      open += formula.charAt(i) == '(' ? 1 : formula.charAt(i) == ')' ? -1 : 0;
      if (open == 0 && (formula.startsWith(" + ", i) || formula.startsWith(" - ", i))) {
        return true;
      }
    }
    return false;
  }

  private static String word(Enum<?> constant) {
    return Buffers.identifier(constant.name().toLowerCase(Locale.ROOT));
  }
}
