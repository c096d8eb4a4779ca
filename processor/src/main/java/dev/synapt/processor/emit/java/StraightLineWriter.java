package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Expr;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Parameter;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.Modifier;

/** Writes a tiny network's passes, in which each value is a local variable. */
public final class StraightLineWriter {
  /** Straight-line code for more parameters than this is no longer easy to read, or to compile. */
  private static final int MOST_PARAMETERS = 96;

  private final Graph graph;
  private final Names names;
  private final List<Parameter> parameters;

  private StraightLineWriter(Graph graph) {
    this.graph = graph;
    names = new Names(graph.nodes().stream().map(Node::name).toList());
    parameters = graph.layers().stream().flatMap(node -> graph.parameters(node).stream()).toList();
  }

  /** Whether it is a short chain of dense layers, best written out value by value. */
  public static boolean suits(Graph graph) {
    long size = 0;
    for (Node node : graph.layers()) {
      boolean dense = node.op() instanceof Op.Dense || node.op() instanceof Op.Identity;
      if (!dense || graph.source(node).shape().rank() != 1) {
        return false;
      }
      size +=
          Math.max(
              node.shape().size(),
              graph.parameters(node).stream().mapToLong(Parameter::size).sum());
    }
    return size <= MOST_PARAMETERS && !graph.layers().isEmpty();
  }

  static TypeSpec write(String name, Graph graph) {
    StraightLineWriter writer = new StraightLineWriter(graph);
    TypeSpec.Builder type =
        TypeSpec.classBuilder(name)
            .addJavadoc(
                "The passes, value by value. Weights lie as in the paper: row j of W feeds neuron j.\n")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
            .superclass(ClassName.get(Source.ENGINE, "StraightLine"))
            .addMethod(writer.forward());
    if (graph.loss() == Loss.QUADRATIC || graph.loss() == Loss.LOG) {
      type.addMethod(
          writer.backPropagation(
              Pass.LOSS,
              "Back propagation: for each sample the forward pass, the cost, the deltas and the gradient."));
    }
    if (graph.loss() != Loss.NONE) {
      type.addMethod(
          writer.backPropagation(
              Pass.SEED,
              "Back propagation from a given gradient of the output, for a loop of one's own."));
    }
    type.addMethod(writer.activations());
    graph.layers().stream()
        .map(Node::activation)
        .filter(f -> f.elementWise() && !f.equals(Nonlinearity.NONE))
        .distinct()
        .forEach(f -> type.addMethod(function(Equations.functionName(graph, f), f)));
    return type.build();
  }

  private MethodSpec forward() {
    Lines lines = arrays(false).add("float[] output = chunk.output;");
    Equations equations = eachSample(lines);
    equations.forward(false);
    equations.store(graph.output(), "output");
    return ProgramWriter.override(Pass.FORWARD)
        .addJavadoc("The forward pass.\n")
        .addCode(Source.code(lines.close()))
        .build();
  }

  private MethodSpec backPropagation(Pass pass, String comment) {
    Lines lines = arrays(true).add("float[] y = chunk.target;");
    Equations equations = eachSample(lines);
    equations.forward(true);
    if (pass == Pass.LOSS) {
      equations.store(graph.output(), "chunk.output");
      equations.cost();
    }
    equations.backward(pass == Pass.LOSS);
    return ProgramWriter.override(pass)
        .addJavadoc(comment + "\n")
        .addCode(Source.code(lines.close()))
        .build();
  }

  private MethodSpec activations() {
    Lines lines = arrays(false);
    Equations equations = eachSample(lines);
    equations.forward(false);
    for (int i = 0; i < graph.layers().size(); i++) {
      lines.open("if (layer == " + i + ")");
      equations.store(graph.layers().get(i), "values");
      lines.close();
    }
    return MethodSpec.methodBuilder("activations")
        .addJavadoc("The forward pass, keeping one layer's output.\n")
        .addAnnotation(Override.class)
        .addModifiers(Modifier.PUBLIC)
        .addParameter(int.class, "layer")
        .addParameter(Source.CHUNK, "chunk")
        .addParameter(float[].class, "values")
        .addCode(Source.code(lines.close()))
        .build();
  }

  private static MethodSpec function(String name, Nonlinearity f) {
    Lines lines = new Lines();
    new ScalarPrinter(Map.of(), lines)
        .print(new Stmt.Let("a", Curves.value(f, new Expr.Var("z")), false));
    Lines body = new Lines();
    lines.toString().replace("float a = ", "return ").lines().forEach(body::add);
    return MethodSpec.methodBuilder(name)
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
        .returns(float.class)
        .addParameter(float.class, "z")
        .addCode(Source.code(body))
        .build();
  }

  private Lines arrays(boolean gradients) {
    Lines lines = new Lines();
    for (int i = 0; i < parameters.size(); i++) {
      String name = Equations.array(names, parameters.get(i).node(), parameters.get(i).field());
      lines.add("float[] " + name + " = chunk.parameters[" + i + "];");
      if (gradients) {
        lines.add("float[] d" + name + " = chunk.gradients[" + i + "];");
      }
    }
    return lines.add("float[] x = chunk.input;");
  }

  private Equations eachSample(Lines lines) {
    return new Equations(graph, names, lines.open("for (int s = 0; s < chunk.samples; s++)"));
  }
}
