package dev.synapt.processor.check;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Problem;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Kind;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.read.Annotation;
import dev.synapt.processor.read.DeclaredLayer;
import dev.synapt.processor.read.DeclaredNetwork;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Turns declared layers into a graph. A layer with an error gets no node, and the shapes that
 * depend on it go unchecked, so that one mistake gives one error.
 */
public final class Checker {
  private final DeclaredNetwork network;
  private final List<DeclaredLayer> layers;
  private final Wiring wiring;
  private final List<Problem> problems;
  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final Set<String> read = new HashSet<>();
  private int wired;

  private Checker(DeclaredNetwork network) {
    this.network = network;
    layers = network.layers();
    wiring = new Wiring(layers);
    problems = new ArrayList<>(network.problems());
  }

  /**
   * The graph of a network declared with {@code @Network}.
   *
   * @throws Rejection with every error found, in source order
   */
  public static Graph check(DeclaredNetwork network, Arithmetic arithmetic) {
    return new Checker(network).graph(arithmetic);
  }

  private Graph graph(Arithmetic arithmetic) {
    Site site = network.site();
    Loss loss = network.source().constant("loss", Loss.class);
    if (layers.size() > Graph.MAX_LAYERS) {
      throw site.reject(Message.TOO_MANY_LAYERS, layers.size(), Graph.MAX_LAYERS);
    }
    if (layers.isEmpty() && problems.isEmpty()) {
      problems.add(site.problem(Message.NO_LAYERS));
    }
    attempt(this::addInput);
    for (int i = 0; i < layers.size(); i++) {
      int index = i;
      attempt(() -> addLayer(index));
    }
    if (!layers.isEmpty()) {
      checkAllRead();
      checkLoss(loss, layers.get(layers.size() - 1));
    }
    if (!problems.isEmpty()) {
      problems.sort(Comparator.comparingInt(problem -> problem.site().method()));
      throw new Rejection(problems);
    }
    return new Graph(List.copyOf(nodes.values()), loss, arithmetic);
  }

  private void attempt(Runnable step) {
    try {
      step.run();
    } catch (Rejection rejection) {
      problems.addAll(rejection.problems());
    }
  }

  private void addInput() {
    List<Integer> sizes = network.source().list("input", Integer.class);
    if (!Layers.isShape(sizes)) {
      throw network.site().reject(Message.BAD_INPUT, Words.literal(sizes));
    }
    Shape in = Shape.of(sizes.stream().mapToInt(size -> size).toArray());
    Limits.shape(network.site(), "input", in.rank(), in.channels(), in.height(), in.width());
    nodes.put(Graph.INPUT, new Node(Graph.INPUT, new Op.Input(), List.of(), Nonlinearity.NONE, in));
  }

  private void addLayer(int index) {
    DeclaredLayer layer = layers.get(index);
    Annotation kind = layer.kind();
    if (kind == null) {
      nodes.remove(layer.name());
      return;
    }
    List<Problem> wrong = Attributes.check(layer.site(), kind);
    problems.addAll(wrong);
    List<String> inputs = wiring.inputs(index, layer, kind);
    read.addAll(inputs);
    wired++;
    if (wrong.isEmpty() && nodes.keySet().containsAll(inputs)) {
      List<Node> sources = inputs.stream().map(nodes::get).toList();
      nodes.put(layer.name(), Layers.infer(layer.site(), kind, sources));
    }
  }

  private void checkAllRead() {
    if (wired < layers.size()) {
      return;
    }
    for (DeclaredLayer layer : layers.subList(0, layers.size() - 1)) {
      if (!read.contains(layer.name())) {
        problems.add(layer.site().problem(Message.UNUSED_LAYER, layer.name()));
      }
    }
  }

  private void checkLoss(Loss loss, DeclaredLayer last) {
    Annotation kind = last.kind();
    if (loss != Loss.LOG || kind == null) {
      return;
    }
    Kind activation = Layers.activation(kind).kind();
    if (activation != Kind.SOFTMAX && activation != Kind.SIGMOID) {
      String repair =
          kind.has("activation")
              ? "Set activation = Activation.SOFTMAX"
              : "End with @Activate(Activation.SOFTMAX)";
      Object has = activation == Kind.NONE ? "no activation" : activation;
      problems.add(last.site().problem(Message.LOSS_MISMATCH, has, repair));
    }
  }
}
