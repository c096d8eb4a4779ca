package dev.synapt.processor.onnx.operator;

import dev.synapt.processor.graph.Composites;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Fn;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.file.OnnxFile;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** One direction of an RNN, a GRU or an LSTM. The input's product is taken before the loop. */
final class Recurrences {
  private static final int WEIGHTS = 1;
  private static final int RECURRENCE = 2;
  private static final int BIASES = 3;
  private static final int LENGTHS = 4;
  private static final int FIRST_STATE = 5;
  private static final int PEEPHOLES = 7;

  private final Call call;
  private final Size direction;
  private final List<UnaryOperator<Value>> functions;
  private final int units;

  /** The next states, from a step's product with the input and the present ones. */
  private interface Cell {
    List<Value> next(Recurrences self, Value input, List<Value> states);
  }

  private Recurrences(Call call, int direction, List<UnaryOperator<Value>> functions) {
    this.call = call;
    this.direction = Size.of(direction);
    this.functions = functions;
    units = call.in(RECURRENCE).size(-1).literal();
  }

  static void addTo(Operators table) {
    table.addSeveral("RNN", call -> both(call, Recurrences::simple, 1, 1, "Tanh"));
    table.addSeveral("GRU", call -> both(call, Recurrences::gated, 3, 1, "Sigmoid", "Tanh"));
    table.addSeveral(
        "LSTM", call -> both(call, Recurrences::memory, 4, 2, "Sigmoid", "Tanh", "Tanh"));
  }

  private List<Value> simple(Value input, List<Value> states) {
    return List.of(activate(0, input.plus(recur(states.get(0), 0, 1))));
  }

  /** The gates are z, r and h. */
  private List<Value> gated(Value input, List<Value> states) {
    Value h = states.get(0);
    boolean late = resetsLate();
    Value recurred = recur(h, 0, late ? 3 : 2);
    Value update = activate(0, gate(input, 0).plus(gate(recurred, 0)));
    Value reset = activate(0, gate(input, 1).plus(gate(recurred, 1)));
    Value kept =
        late
            ? reset.times(
                call.has(BIASES) ? gate(recurred, 2).plus(gate(own(BIASES), 5)) : gate(recurred, 2))
            : recur(reset.times(h), 2, 1);
    Value candidate = activate(1, gate(input, 2).plus(kept));
    return List.of(h.like(1).minus(update).times(candidate).plus(update.times(h)));
  }

  private boolean resetsLate() {
    return call.operator().equals("GRU") && call.flag("linear_before_reset", false);
  }

  /** The gates are i, o, f and c. */
  private List<Value> memory(Value input, List<Value> states) {
    Value sums = input.plus(recur(states.get(0), 0, 4));
    Value in = peeping(sums, 0, states.get(1));
    Value forget =
        call.flag("input_forget", false) ? in.like(1).minus(in) : peeping(sums, 2, states.get(1));
    Value cell = forget.times(states.get(1)).plus(in.times(activate(1, gate(sums, 3))));
    return List.of(peeping(sums, 1, cell).times(functions.get(2).apply(cell)), cell);
  }

  private Value peeping(Value sums, int index, Value cell) {
    Value sum = gate(sums, index);
    return activate(
        0, call.has(PEEPHOLES) ? sum.plus(gate(own(PEEPHOLES), index).times(cell)) : sum);
  }

  private Value recur(Value h, int firstGate, int gates) {
    return h.contract("bk,gk->bg", own(RECURRENCE).slice(0, firstGate * units, gates * units));
  }

  private Value gate(Value all, int index) {
    return all.slice(-1, index * units, units);
  }

  private Value own(int input) {
    return call.in(input).at(0, direction);
  }

  private Value activate(int index, Value sum) {
    Value clipped =
        call.has("clip")
            ? Composites.clip(sum, sum.like(-call.real("clip")), sum.like(call.real("clip")))
            : sum;
    return functions.get(index).apply(clipped);
  }

  /** The last states, and then the output of every step. A sample rests after its own length. */
  private List<Value> run(Value x, Cell cell, int gates, List<Value> initial, boolean reverse) {
    Graph graph = call.graph();
    Value product = x.contract("tbk,gk->tbg", own(WEIGHTS));
    if (call.has(BIASES)) {
      int early = (resetsLate() ? 2 : gates) * units;
      Value second = own(BIASES).slice(0, gates * units, early);
      Value rest = second.pad(0, Size.ZERO, Size.of((long) gates * units - early), x.like(0));
      product = product.plus(own(BIASES).slice(0, 0, gates * units).plus(rest));
    }
    Value inputs = product;
    return graph.loop(
        x.size(0),
        reverse,
        initial,
        (time, states) -> {
          Value live =
              call.has(LENGTHS)
                  ? graph.size(call.in(LENGTHS).type(), time).less(call.in(LENGTHS)).unsqueeze(1)
                  : x.like(0).equal(x.like(0));
          List<Value> next = cell.next(this, inputs.at(0, time), states);
          List<Value> results = new ArrayList<>();
          IntStream.range(0, next.size())
              .forEach(i -> results.add(live.select(next.get(i), states.get(i))));
          results.add(live.select(next.get(0), x.like(0)));
          return results;
        });
  }

  private static List<Value> both(Call call, Cell cell, int gates, int states, String... defaults) {
    Graph graph = call.graph();
    call.ignore("output_sequence");
    String direction = call.choice("direction", "forward", "reverse", "bidirectional");
    int count = direction.equals("bidirectional") ? 2 : 1;
    boolean batchFirst = call.flag("layout", false);
    UnaryOperator<Value> swap = value -> batchFirst ? value.transpose(1, 0, 2) : value;
    Value x = swap.apply(call.in(0));
    int units = call.integer("hidden_size", call.in(RECURRENCE).size(-1).literal());
    fits(call, WEIGHTS, count, gates * units, x.size(2).literal());
    fits(call, RECURRENCE, count, gates * units, units);
    fits(call, BIASES, count, 2 * gates * units);
    fits(call, PEEPHOLES, count, 3 * units);
    if (call.has(LENGTHS)) {
      graph.guard(call.in(LENGTHS), Size.ZERO, x.size(0));
    }
    List<UnaryOperator<Value>> functions = functions(call, defaults);
    List<List<Value>> runs = new ArrayList<>();
    for (int d = 0; d < count; d++) {
      List<Value> initial = new ArrayList<>();
      for (int i = FIRST_STATE; i < FIRST_STATE + states; i++) {
        Value first = call.has(i) ? swap.apply(call.in(i)).at(0, Size.of(d)) : x.like(0);
        initial.add(first.broadcast(List.of(x.size(1), Size.of(units))));
      }
      int from = d * defaults.length % functions.size();
      runs.add(
          new Recurrences(call, d, functions.subList(from, from + defaults.length))
              .run(x, cell, gates, initial, d == 1 || direction.equals("reverse")));
    }
    Value steps = graph.concat(1, runs.stream().map(run -> run.get(states).unsqueeze(1)).toList());
    List<Value> outputs = new ArrayList<>(List.of(batchFirst ? Axes.move(steps, 2, 0) : steps));
    IntStream.range(0, states)
        .mapToObj(i -> graph.concat(0, runs.stream().map(run -> run.get(i).unsqueeze(0)).toList()))
        .map(swap)
        .forEach(outputs::add);
    return outputs;
  }

  private static void fits(Call call, int input, int... shape) {
    Misfit.unless(
        !call.has(input) || call.in(input).shape().equals(Size.list(shape)),
        "its input %s must have the shape %s",
        input + 1,
        Size.list(shape));
  }

  /** Each function takes the next of the alphas and betas, if it has a use for one. */
  private static List<UnaryOperator<Value>> functions(Call call, String[] defaults) {
    Deque<Double> alphas = numbers(call, "activation_alpha");
    Deque<Double> betas = numbers(call, "activation_beta");
    List<UnaryOperator<Value>> functions = new ArrayList<>();
    for (String name :
        call.has("activations") ? call.attribute("activations", String[].class) : defaults) {
      functions.add(function(name, alphas, betas));
    }
    return functions;
  }

  private static UnaryOperator<Value> function(
      String name, Deque<Double> alphas, Deque<Double> betas) {
    String kind = name.toLowerCase(Locale.ROOT);
    boolean both = List.of("affine", "scaledtanh", "hardsigmoid").contains(kind);
    boolean one = both || List.of("leakyrelu", "thresholdedrelu", "elu").contains(kind);
    double usual = kind.equals("leakyrelu") ? 0.01f : kind.equals("hardsigmoid") ? 0.2f : 1;
    double alpha = one ? Objects.requireNonNullElse(alphas.poll(), usual) : 0;
    double beta =
        both ? Objects.requireNonNullElse(betas.poll(), kind.equals("hardsigmoid") ? 0.5 : 0) : 0;
    return switch (kind) {
      case "relu", "tanh", "sigmoid" -> x -> x.map(Fn.valueOf(kind.toUpperCase(Locale.ROOT)));
      case "affine" -> x -> x.times(alpha).plus(beta);
      case "leakyrelu" -> x -> Composites.leakyRelu(x, x.like(alpha));
      case "thresholdedrelu" -> x -> Functions.thresholded(x, alpha);
      case "scaledtanh" -> x -> x.times(beta).map(Fn.TANH).times(alpha);
      case "hardsigmoid" -> x -> Functions.hardSigmoid(x, alpha, beta);
      case "elu" -> x -> Functions.elu(x, alpha, 1);
      case "softsign" -> Functions::softsign;
      case "softplus" -> Functions::softplus;
      default -> throw new Misfit("the activation " + OnnxFile.quote(name) + " is not supported");
    };
  }

  private static Deque<Double> numbers(Call call, String name) {
    Deque<Double> numbers = new ArrayDeque<>();
    if (call.has(name)) {
      Data data = call.attribute(name, Data.class);
      IntStream.range(0, data.size()).forEach(i -> numbers.add(data.real(i)));
    }
    return numbers;
  }
}
