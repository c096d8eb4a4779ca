package dev.synapt.onnx;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.synapt.Model;
import dev.synapt.data.Predictor;
import dev.synapt.data.Preprocessing;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.file.AtomicFile;
import dev.synapt.internal.onnx.Protos;
import dev.synapt.internal.onnx.Wire;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Writes a model as an ONNX file.
 *
 * <pre>{@code
 * Onnx.export(DigitsImpl.load(Path.of("digits.safetensors")), Path.of("digits.onnx"));
 * }</pre>
 *
 * <p>The file uses opset 19. Its input is named {@code input} and its output {@code output}, and
 * the first dimension of each is a batch of any size. Class names are a JSON array in the metadata
 * entry {@code class_names}.
 */
public final class Onnx {
  /** By this name {@code @FromOnnx} knows that each Identity and Reshape is a layer. */
  private static final String PRODUCER = "Synapt";

  private static final int OPSET = 19;

  private Onnx() {}

  /**
   * Writes what {@link Predictor#predict(float[])} computes: the model's numeric preprocessing and
   * then the network. An earlier file stays whole if this fails.
   *
   * @throws IllegalArgumentException if the file would exceed ONNX's limit of 2 GB, or the model
   *     was imported from a graph that layers cannot describe
   * @throws java.io.UncheckedIOException if the file cannot be written
   */
  public static void export(Model model, Path file) {
    write(model, () -> Predictor.of(model).preprocessing(), file);
  }

  /**
   * Writes what {@link Model#predict(float[])} computes, and fails as {@link #export} does. From
   * such a file {@code @FromOnnx} makes the same layers again.
   */
  public static void exportWithoutPreprocessing(Model model, Path file) {
    write(model, Preprocessing::none, file);
  }

  /** Reads one version of the model, even while another thread trains or replaces it. */
  private static void write(Model model, Supplier<Preprocessing> preprocessing, Path file) {
    AtomicFile.write(
        file, ModelState.of(model).engine().steadily(() -> encode(model, preprocessing.get())));
  }

  private static Wire encode(Model model, Preprocessing preprocessing) {
    NetSpec spec = ModelState.of(model).spec();
    if (!spec.ports().predicts() || spec.output().kind().equals("Output")) {
      throw new IllegalArgumentException(
          spec.name()
              + " was imported from a graph that layers cannot describe, so it cannot be exported."
              + " Other runtimes can run the file that it came from, and save keeps its weights.");
    }
    GraphBuilder graph = new GraphBuilder(spec);
    String input = GraphBuilder.INPUT;
    for (Preprocessing.Step step : preprocessing.steps()) {
      input = new PreprocessingExport(graph, spec.inputShape()).apply(step, input);
    }
    String output = addLayers(graph, model, spec, input);
    preprocessing
        .targets()
        .ifPresent(
            step -> new PreprocessingExport(graph, spec.output().shape()).undo(step, output));

    Wire proto = Protos.model(PRODUCER, OPSET, graph.build(), metadata(model));
    if (proto.length() > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          spec.name()
              + " needs "
              + proto.length()
              + " bytes, and an ONNX file holds at most 2 GB.");
    }
    return proto;
  }

  private static String addLayers(GraphBuilder graph, Model model, NetSpec spec, String input) {
    Map<String, String> values = new HashMap<>(Map.of(GraphBuilder.INPUT, input));
    Map<String, List<Integer>> shapes = new HashMap<>();
    Filling filling = new Filling(graph);
    String output = input;
    for (LayerSpec layer : spec.layers()) {
      List<Integer> in = shapes.getOrDefault(layer.inputs().get(0), spec.inputShape());
      List<String> sources = new ArrayList<>();
      for (String name : layer.inputs()) {
        String source = Objects.requireNonNull(values.get(name));
        int rank = shapes.getOrDefault(name, spec.inputShape()).size();
        // ONNX broadcasts from the last axis, and a gate scales the first.
        if (layer.kind().equals("Multiply") && rank != layer.shape().size()) {
          List<Integer> shape = new ArrayList<>(Collections.nCopies(layer.shape().size(), 1));
          shape.set(0, layer.shape().get(0));
          source = graph.node(layer.name(), "Reshape", source, graph.sampleShape(shape));
        }
        sources.add(source);
      }
      output = new LayerExport(graph, model, filling, layer, in).write(sources);
      values.put(layer.name(), output);
      shapes.put(layer.name(), layer.shape());
    }
    return filling.masked(spec.output().name(), spec.output().shape(), output, 0);
  }

  private static Map<String, String> metadata(Model model) {
    List<String> names = Predictor.of(model).classNames();
    String json =
        names.stream()
            .map(name -> new String(JsonStringEncoder.getInstance().quoteAsString(name)))
            .collect(Collectors.joining("\",\"", "[\"", "\"]"));
    return names.isEmpty() ? Map.of() : Map.of("class_names", json);
  }
}
