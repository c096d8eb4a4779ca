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
import dev.synapt.processor.read.DeclaredBlock;
import dev.synapt.processor.read.DeclaredLayer;
import dev.synapt.processor.read.DeclaredNetwork;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns declared layers into a graph. A layer with an error gets no node, and the shapes that
 * depend on it go unchecked, so that one mistake gives one error.
 */
public final class Checker {
  private final DeclaredNetwork network;
  private final List<Problem> problems;
  private final List<Node> nodes = new ArrayList<>();
  private final Map<String, Site> sites = new HashMap<>();

  private Checker(DeclaredNetwork network) {
    this.network = network;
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
    List<DeclaredLayer> layers = network.layers();
    Loss loss = network.source().constant("loss", Loss.class);
    long size = layers.stream().mapToLong(DeclaredLayer::size).sum();
    if (size > Graph.MAX_LAYERS) {
      throw site.reject(Message.TOO_MANY_LAYERS, size, Graph.MAX_LAYERS);
    }
    if (layers.isEmpty() && problems.isEmpty()) {
      problems.add(site.problem(Message.NO_LAYERS));
    }
    Node input = attempt(this::addInput);
    if (!layers.isEmpty()) {
      addAll("", layers, new Wiring(layers, "", null), input);
      checkIds();
      checkLoss(loss, layers.get(layers.size() - 1));
    }
    if (!problems.isEmpty()) {
      problems.sort(Comparator.comparingInt(problem -> problem.site().method()));
      throw new Rejection(problems);
    }
    return new Graph(nodes, loss, arithmetic);
  }

  private <T> @Nullable T attempt(Supplier<T> step) {
    try {
      return step.get();
    } catch (Rejection rejection) {
      problems.addAll(rejection.problems());
      return null;
    }
  }

  private Node addInput() {
    List<Integer> sizes = network.source().list("input", Integer.class);
    if (!Layers.isShape(sizes)) {
      throw network.site().reject(Message.BAD_INPUT, Words.literal(sizes));
    }
    Shape in = Shape.of(sizes.stream().mapToInt(size -> size).toArray());
    Limits.shape(network.site(), "input", in.rank(), in.channels(), in.height(), in.width());
    return add(
        network.site(), new Node(Graph.INPUT, new Op.Input(), List.of(), Nonlinearity.NONE, in));
  }

  private Node add(Site site, Node node) {
    nodes.add(node);
    sites.put(node.name(), site);
    return node;
  }

  /** Adds the layers of the network or of a block, and gives the last one's node if it has one. */
  private @Nullable Node addAll(
      String prefix, List<DeclaredLayer> layers, Wiring wiring, @Nullable Node input) {
    Map<String, @Nullable Node> seen = new HashMap<>();
    seen.put(Graph.INPUT, input);
    Set<String> read = new HashSet<>();
    int wired = 0;
    for (int i = 0; i < layers.size(); i++) {
      int index = i;
      DeclaredLayer layer = layers.get(i);
      Site site = layer.site().named(prefix + layer.name());
      Annotation kind = layer.kind();
      seen.remove(layer.name());
      if (kind == null) {
        continue;
      }
      List<Problem> wrong = Attributes.check(site, kind);
      problems.addAll(wrong);
      List<String> inputs = attempt(() -> wiring.inputs(index, site, kind));
      if (inputs == null) {
        continue;
      }
      read.addAll(inputs);
      wired++;
      List<Node> sources = inputs.stream().map(seen::get).filter(Objects::nonNull).toList();
      boolean ready = wrong.isEmpty() && sources.size() == inputs.size();
      DeclaredBlock block = layer.block();
      if (block != null) {
        seen.put(layer.name(), place(site, layer, block, wiring, ready ? sources.get(0) : null));
      } else if (ready) {
        seen.put(layer.name(), attempt(() -> add(site, Layers.infer(site, kind, sources))));
      }
    }
    for (DeclaredLayer layer : layers.subList(0, layers.size() - 1)) {
      if (wired == layers.size() && !read.contains(layer.name())) {
        problems.add(
            layer.site().named(prefix + layer.name()).problem(Message.UNUSED_LAYER, layer.name()));
      }
    }
    return seen.get(layers.get(layers.size() - 1).name());
  }

  /** Adds a block, or a row of them. The row stops at the first with an error. */
  private @Nullable Node place(
      Site site, DeclaredLayer layer, DeclaredBlock block, Wiring outer, @Nullable Node input) {
    Wiring wiring = new Wiring(block.layers(), block.name().simple(), outer);
    int known = problems.size();
    Node output =
        addAll(site.name() + (layer.repeated() ? ".0." : "."), block.layers(), wiring, input);
    if (layer.times() == 1) {
      return output;
    }
    if (input == null || output == null || problems.size() > known) {
      return null;
    }
    if (!output.shape().equals(input.shape())) {
      problems.add(
          site.problem(
              Message.REPEAT_MISMATCH,
              block.name().simple(),
              Words.times(input.shape().sizes()),
              input.name(),
              Words.times(output.shape().sizes()),
              output.name()));
      return null;
    }
    for (int i = 1; i < layer.times() && output != null; i++) {
      output = addAll(site.name() + "." + i + ".", block.layers(), wiring, output);
    }
    return output;
  }

  /** An input of ids is no set of numbers for other layers to compute with. */
  private void checkIds() {
    Node embedding =
        nodes.stream().filter(node -> node.op() instanceof Op.Embedding).findFirst().orElse(null);
    for (Node node : nodes) {
      if (embedding != null
          && node.inputs().contains(Graph.INPUT)
          && !(node.op() instanceof Op.Embedding)) {
        problems.add(
            Objects.requireNonNull(sites.get(node.name()))
                .problem(Message.READS_IDS, embedding.name()));
      }
    }
  }

  private void checkLoss(Loss loss, DeclaredLayer last) {
    DeclaredBlock block = last.block();
    if (block != null) {
      checkLoss(loss, block.layers().get(block.layers().size() - 1));
      return;
    }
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
