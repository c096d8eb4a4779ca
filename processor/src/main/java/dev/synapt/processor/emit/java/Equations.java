package dev.synapt.processor.emit.java;

import dev.synapt.annotation.Loss;
import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Prints the equations of a tiny chain for the sample {@code s}, in the paper's names: {@code z}
 * for a neuron's weighted input, the layer's own name for its activation, and {@code delta}.
 */
final class Equations {
  private final Graph graph;
  private final Names names;
  private final Lines lines;
  private final ScalarPrinter printer;

  Equations(Graph graph, Names names, Lines lines) {
    this.graph = graph;
    this.names = names;
    this.lines = lines;
    printer = new ScalarPrinter(Map.of(), lines);
  }

  static String array(Names names, String layer, String field) {
    return (field.equals("weight") ? "W_" : "b_") + names.stem(layer);
  }

  /** The name of an activation's method. Two leaky slopes, say, get a method each. */
  static String functionName(Graph graph, Nonlinearity f) {
    int rank =
        graph.layers().stream()
            .map(Node::activation)
            .filter(other -> other.kind() == f.kind())
            .distinct()
            .toList()
            .indexOf(f);
    return Curves.name(f) + (rank == 0 ? "" : rank + 1);
  }

  void forward(boolean beforeBackward) {
    each(graph.input(), j -> let(a(graph.input(), j), cell("x", graph.input(), j)));
    for (Node node : graph.layers()) {
      Node source = graph.source(node);
      Nonlinearity f = node.activation();
      String argument =
          node.op() instanceof Op.Dense dense
              ? "W * " + label(source) + (dense.bias() ? " + b" : "")
              : label(source);
      lines
          .add("")
          .add(
              "// "
                  + label(node)
                  + ": a = "
                  + Curves.formula(f, argument)
                  + ", "
                  + source.shape()
                  + " -> "
                  + node.shape());
      boolean lossReadsZ = graph.loss() == Loss.LOG && node.equals(graph.output());
      boolean keepsZ = !f.elementWise() || (beforeBackward && (Curves.needsInput(f) || lossReadsZ));
      if (keepsZ) {
        each(node, j -> let(z(node, j), weighted(node, j)));
      }
      if (f.elementWise()) {
        each(node, j -> let(a(node, j), activated(f, keepsZ ? z(node, j) : weighted(node, j))));
      } else {
        softmax(node);
      }
    }
  }

  void store(Node node, String array) {
    each(node, j -> lines.add(cell(array, node, j).name() + " = " + a(node, j).name() + ";"));
  }

  void cost() {
    Node last = graph.output();
    lines
        .add("")
        .add(
            graph.loss() == Loss.QUADRATIC
                ? "// C = |y - a|^2 / 2"
                : "// C = -sum y * log(a), over the classes, computed from z");
    let(
        new Expr.Var("cost"),
        sum(
            last,
            j ->
                graph.loss() == Loss.LOG && !last.activation().elementWise()
                    ? y(j).times(
                            local("total", last)
                                .apply(Expr.Function.LOG)
                                .minus(z(last, j).minus(local("max", last))))
                    : Curves.cost(graph.loss(), z(last, j), a(last, j), y(j))));
    lines.add("chunk.cost[s] = cost;").open("if (!Float.isFinite(cost))").add("continue;").close();
  }

  void backward(boolean fromLoss) {
    Node last = graph.output();
    lines.add("");
    if (fromLoss && graph.loss() == Loss.LOG) {
      lines.add("// " + label(last) + ": delta = a - y");
      Expr mass =
          last.activation().elementWise()
              ? Expr.ONE
              : let(new Expr.Var("mass"), sum(last, this::y));
      each(last, j -> let(delta(last, j), a(last, j).times(mass).minus(y(j))));
    } else {
      deltas(
          last,
          fromLoss ? "(a - y)" : "the given gradient",
          j -> fromLoss ? a(last, j).minus(y(j)) : y(j));
    }
    for (Node node = last; !graph.source(node).equals(graph.input()); node = graph.source(node)) {
      Node next = node;
      deltas(
          graph.source(node),
          (node.op() instanceof Op.Dense ? "transpose(W) * " : "") + "delta of " + label(node),
          k -> pulledBack(next, k));
    }
    Expr scale = Expr.ONE;
    lines.add("").add("// dC/dW = delta * transpose(the layer's input), dC/db = delta.");
    if (fromLoss) {
      lines.add(
          "// For a plain step on one point, dW and db are W and b themselves, and scale is -eta.");
      scale = let(new Expr.Var("scale"), new Expr.Var("chunk.rowWeight[s]"));
    }
    gradients(scale);
  }

  private void gradients(Expr scale) {
    Node first = graph.layers().get(0);
    for (Node node : graph.layers()) {
      if (node.op() instanceof Op.Dense dense) {
        each(
            node,
            j -> {
              Expr step = scale.times(delta(node, j));
              each(
                  graph.source(node),
                  k ->
                      lines.add(
                          "d"
                              + weight(node, j, k).name()
                              + " += "
                              + printer.value(step.times(a(graph.source(node), k)))
                              + ";"));
              if (dense.bias()) {
                lines.add("d" + bias(node, j).name() + " += " + printer.value(step) + ";");
              }
            });
      }
    }
    lines.open("if (chunk.wantsInputGradient())");
    each(
        graph.input(),
        k ->
            lines.add(
                cell("chunk.inputGradient", graph.input(), k).name()
                    + " = "
                    + printer.value(scale.times(pulledBack(first, k)))
                    + ";"));
    lines.close();
  }

  private void deltas(Node node, String words, IntFunction<Expr> gradient) {
    Nonlinearity f = node.activation();
    lines.add(
        "// "
            + label(node)
            + ": delta = "
            + (f.equals(Nonlinearity.NONE) ? "" : Curves.name(f) + "'(z) .* ")
            + words);
    if (f.elementWise()) {
      each(
          node,
          j -> let(delta(node, j), Curves.chain(f, gradient.apply(j), z(node, j), a(node, j))));
    } else {
      Expr mean = let(local("mean", node), sum(node, j -> a(node, j).times(gradient.apply(j))));
      each(node, j -> let(delta(node, j), a(node, j).times(gradient.apply(j).minus(mean))));
    }
  }

  private void softmax(Node node) {
    Expr max = local("max", node);
    lines.add("float " + printer.value(max) + " = " + z(node, 0).name() + ";");
    each(
        node,
        j -> {
          if (j > 0) {
            lines.add(
                printer.value(max)
                    + " = Math.max("
                    + printer.value(max)
                    + ", "
                    + z(node, j).name()
                    + ");");
          }
        });
    each(node, j -> let(named("exp_", node, j), z(node, j).minus(max).apply(Expr.Function.EXP)));
    Expr total = let(local("total", node), sum(node, j -> named("exp_", node, j)));
    each(node, j -> let(a(node, j), named("exp_", node, j).over(total)));
  }

  private Expr weighted(Node node, int j) {
    Node source = graph.source(node);
    if (!(node.op() instanceof Op.Dense dense)) {
      return a(source, j);
    }
    Expr sum = sum(source, k -> weight(node, j, k).times(a(source, k)));
    return dense.bias() ? add(sum, bias(node, j)) : sum;
  }

  /** The derivative of the cost with respect to input {@code k} of a layer. */
  private Expr pulledBack(Node node, int k) {
    return node.op() instanceof Op.Dense
        ? sum(node, j -> weight(node, j, k).times(delta(node, j)))
        : delta(node, k);
  }

  private Expr activated(Nonlinearity f, Expr z) {
    return f.equals(Nonlinearity.NONE)
        ? z
        : new Expr.Var(functionName(graph, f) + "(" + printer.value(z) + ")");
  }

  private static Expr sum(Node node, IntFunction<Expr> term) {
    return IntStream.range(0, node.shape().channels())
        .mapToObj(term)
        .reduce(Equations::add)
        .orElseThrow();
  }

  /** A sum that is printed in the order written. */
  private static Expr add(Expr left, Expr right) {
    return new Expr.Binary(Expr.Operator.ADD, left, right);
  }

  private static void each(Node node, IntConsumer action) {
    IntStream.range(0, node.shape().channels()).forEach(action);
  }

  private Expr let(Expr.Var variable, Expr value) {
    printer.print(List.of(new Stmt.Let(variable.name(), value, false)));
    return variable;
  }

  private Expr.Var weight(Node node, int j, int k) {
    return new Expr.Var(
        array(names, node.name(), "weight")
            + "["
            + (j * graph.source(node).shape().channels() + k)
            + "]");
  }

  private Expr.Var bias(Node node, int j) {
    return new Expr.Var(array(names, node.name(), "bias") + "[" + j + "]");
  }

  private Expr y(int j) {
    return cell("y", graph.output(), j);
  }

  private static Expr.Var cell(String array, Node node, int j) {
    return new Expr.Var(
        array + "[" + Affine.of("s").then(node.shape().channels(), Affine.of(j)) + "]");
  }

  private Expr.Var a(Node node, int j) {
    return named("", node, j);
  }

  private Expr.Var z(Node node, int j) {
    return named("z_", node, j);
  }

  private Expr.Var delta(Node node, int j) {
    return named("delta_", node, j);
  }

  private Expr.Var named(String prefix, Node node, int j) {
    return new Expr.Var(prefix + names.stem(node.name()) + "_" + j);
  }

  private Expr.Var local(String word, Node node) {
    return new Expr.Var(word + "_" + names.stem(node.name()));
  }

  private static String label(Node node) {
    return Names.comment(node.name());
  }
}
