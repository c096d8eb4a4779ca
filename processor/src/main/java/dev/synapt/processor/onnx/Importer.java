package dev.synapt.processor.onnx;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Nonlinearity.Kind;
import dev.synapt.processor.onnx.file.DataType;
import dev.synapt.processor.onnx.file.OnnxFile;
import dev.synapt.processor.onnx.file.OnnxGraph.Port;
import dev.synapt.processor.onnx.file.Unreadable;
import dev.synapt.processor.onnx.file.Unsupported;
import dev.synapt.processor.onnx.lower.Batch;
import dev.synapt.processor.onnx.lower.Lowering;
import dev.synapt.processor.read.Annotation;
import dev.synapt.processor.read.DeclaredNetwork;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Turns the file that {@code @FromOnnx} names into a graph and its weights. */
public final class Importer {
  private static final int FIRST_OPSET = 6;

  /**
   * The opsets after 22 add only data types, and attributes for those, to the supported operators.
   */
  private static final int LAST_OPSET = 28;

  private final Site site;
  private final Annotation source;
  private final String name;

  /** An imported network. */
  public record Imported(Graph graph, Weights weights) {}

  private Importer(DeclaredNetwork network) {
    site = network.site();
    source = network.source();
    name = source.value("value", String.class);
  }

  /**
   * Imports a file.
   *
   * @throws Rejection with one error that gives every reason found
   */
  public static Imported read(DeclaredNetwork network, Path file, Arithmetic arithmetic) {
    Importer importer = new Importer(network);
    try {
      return importer.lower(OnnxFile.read(file), arithmetic);
    } catch (Unreadable e) {
      throw importer.site.reject(Message.ONNX_UNREADABLE, importer.name, e.getMessage() + "");
    } catch (Unsupported e) {
      throw importer.unsupported(List.of(e.reason()));
    }
  }

  private Imported lower(OnnxFile file, Arithmetic arithmetic) {
    Unsupported.unless(
        file.opset() >= FIRST_OPSET && file.opset() <= LAST_OPSET,
        "it uses opset "
            + file.opset()
            + ". Export it with one from "
            + FIRST_OPSET
            + " to "
            + LAST_OPSET);
    Port input = only(file.graph().inputs(), "input");
    only(file.graph().outputs(), "output");
    List<Object> dims = input.dims();
    Batch batch =
        dims != null && !dims.isEmpty() && dims.get(0) instanceof Long size
            ? Batch.fixed(size)
            : Batch.SYMBOLIC;
    Nonlinearity last = Nonlinearity.of(source.constant("activation", Kind.class));
    Lowering lowering = Lowering.of(file, batch, sample(input), last);
    if (!lowering.faults().isEmpty()) {
      throw unsupported(lowering.faults());
    }
    Graph graph = new Graph(lowering.nodes(), source.constant("loss", Loss.class), arithmetic);
    if (graph.layers().size() > Graph.MAX_LAYERS) {
      throw site.reject(Message.TOO_MANY_LAYERS, graph.layers().size(), Graph.MAX_LAYERS);
    }
    Kind kind = graph.output().activation().kind();
    if (graph.loss() == Loss.LOG && kind != Kind.SOFTMAX && kind != Kind.SIGMOID) {
      throw site.reject(
          Message.LOSS_MISMATCH,
          kind == Kind.NONE ? "no activation" : kind,
          "Set activation = Activation.SOFTMAX");
    }
    return new Imported(graph, new Weights(lowering.weights()));
  }

  private static Port only(List<Port> ports, String role) {
    List<String> names = ports.stream().map(port -> OnnxFile.quote(port.name())).toList();
    Unsupported.unless(
        ports.size() == 1,
        "a network has one "
            + role
            + ", and it has "
            + (names.isEmpty() ? "none" : names.size() + ": " + Words.series(names, "and")));
    Port port = ports.get(0);
    String type = DataType.describe(port.type());
    Unsupported.unless(
        type.equals("FLOAT") || (port.type() == 0 && role.equals("output")),
        "its " + role + " " + names.get(0) + " holds " + type + ", and must hold FLOAT");
    return port;
  }

  /** The input's sizes after the batch, from the file and the annotation together. */
  private List<Integer> sample(Port input) {
    List<Integer> given = source.list("input", Integer.class);
    if (given.stream().anyMatch(size -> size < 1)) {
      throw site.reject(Message.BAD_INPUT, Words.literal(given));
    }
    List<Object> dims = input.dims();
    if (dims == null) {
      if (given.isEmpty()) {
        throw misfit("unknown", "so the annotation must give it", "{channels, height, width}");
      }
      return given;
    }
    Unsupported.unless(!dims.isEmpty(), "its input is a single number, without a batch");
    String shape = dims.stream().map(Importer::show).toList().toString();
    List<Object> sample = dims.subList(1, dims.size());
    String example =
        sample.stream().map(Importer::show).collect(Collectors.joining(", ", "{", "}"));
    List<Integer> sizes = new ArrayList<>();
    for (int i = 0; i < sample.size(); i++) {
      if (sample.get(i) instanceof Long size) {
        sizes.add((int) Math.min(size, Integer.MAX_VALUE));
      } else if (given.isEmpty()) {
        throw misfit(shape, "in which only the batch may be symbolic", example);
      } else {
        sizes.add(i < given.size() ? given.get(i) : 0);
      }
    }
    if (!given.isEmpty() && !given.equals(sizes)) {
      throw misfit(shape, "which input = " + Words.literal(given) + " does not fit", example);
    }
    return sizes;
  }

  private static String show(Object dim) {
    return dim instanceof String symbol && !symbol.matches("\\w{1,40}") ? "?" : dim.toString();
  }

  private Rejection misfit(String shape, String problem, String example) {
    return site.reject(Message.ONNX_INPUT, name, shape, problem, example);
  }

  private Rejection unsupported(List<String> reasons) {
    String indent = reasons.size() == 1 ? " " : "\n";
    String list = reasons.stream().map(line -> indent + line + ".").collect(Collectors.joining());
    return site.reject(Message.ONNX_UNSUPPORTED, name, list);
  }
}
