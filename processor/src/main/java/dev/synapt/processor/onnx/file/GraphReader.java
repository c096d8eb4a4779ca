package dev.synapt.processor.onnx.file;

import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.onnx.file.OnnxGraph.Port;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Decodes a {@code GraphProto}. Field numbers are those of onnx.proto. */
final class GraphReader {
  private static final int GRAPH_NODE = 1;
  private static final int GRAPH_INITIALIZER = 5;
  private static final int GRAPH_INPUT = 11;
  private static final int GRAPH_OUTPUT = 12;
  private static final int GRAPH_VALUE_INFO = 13;
  private static final int GRAPH_SPARSE_INITIALIZER = 15;

  private static final int NODE_INPUT = 1;
  private static final int NODE_OUTPUT = 2;
  private static final int NODE_NAME = 3;
  private static final int NODE_OP_TYPE = 4;
  private static final int NODE_ATTRIBUTE = 5;
  private static final int NODE_DOMAIN = 7;

  private static final int ATTRIBUTE_NAME = 1;
  private static final int ATTRIBUTE_FLOAT = 2;
  private static final int ATTRIBUTE_INT = 3;
  private static final int ATTRIBUTE_STRING = 4;
  private static final int ATTRIBUTE_TENSOR = 5;
  private static final int ATTRIBUTE_GRAPH = 6;
  private static final int ATTRIBUTE_FLOATS = 7;
  private static final int ATTRIBUTE_INTS = 8;
  private static final int ATTRIBUTE_STRINGS = 9;
  private static final int ATTRIBUTE_TYPE = 20;

  private static final int DEEPEST = 20;

  private final Tensors tensors;

  GraphReader(Tensors tensors) {
    this.tensors = tensors;
  }

  static boolean isStandard(String domain) {
    return domain.isEmpty() || domain.equals("ai.onnx");
  }

  OnnxGraph read(Proto graph, int depth) {
    if (depth > DEEPEST) {
      throw new Unreadable("its graphs are nested too deeply");
    }
    if (graph.has(GRAPH_SPARSE_INITIALIZER)) {
      throw new Unreadable("it has sparse weights. Export it with dense ones");
    }
    Map<String, Supplier<Data>> initializers = new HashMap<>();
    for (Proto tensor : graph.messages(GRAPH_INITIALIZER)) {
      initializers.put(Tensors.name(tensor), once(() -> tensors.read(tensor)));
    }
    return new OnnxGraph(
        graph.messages(GRAPH_NODE).stream().map(node -> node(node, depth)).toList(),
        initializers,
        graph.messages(GRAPH_INPUT).stream()
            .map(GraphReader::port)
            .filter(input -> !initializers.containsKey(input.name()))
            .toList(),
        graph.messages(GRAPH_OUTPUT).stream().map(GraphReader::port).toList(),
        graph.messages(GRAPH_VALUE_INFO).stream().map(GraphReader::port).toList());
  }

  private OnnxNode node(Proto node, int depth) {
    List<OnnxGraph> graphs = new ArrayList<>();
    Map<String, Supplier<Object>> attributes = new LinkedHashMap<>();
    for (Proto attribute : node.messages(NODE_ATTRIBUTE)) {
      if (attribute.has(ATTRIBUTE_GRAPH)) {
        OnnxGraph graph = read(attribute.message(ATTRIBUTE_GRAPH), depth + 1);
        graphs.add(graph);
        attributes.put(attribute.text(ATTRIBUTE_NAME), () -> graph);
      } else {
        attributes.put(attribute.text(ATTRIBUTE_NAME), once(() -> attribute(attribute)));
      }
    }
    List<String> outputs = node.texts(NODE_OUTPUT);
    String name = node.text(NODE_NAME);
    String domain = node.text(NODE_DOMAIN);
    return new OnnxNode(
        name.isEmpty() && !outputs.isEmpty() ? outputs.get(0) : name,
        (isStandard(domain) ? "" : domain + ".") + node.text(NODE_OP_TYPE),
        node.texts(NODE_INPUT),
        outputs,
        attributes,
        graphs);
  }

  private static <T> Supplier<T> once(Supplier<T> decode) {
    List<T> decoded = new ArrayList<>();
    return () -> {
      if (decoded.isEmpty()) {
        decoded.add(decode.get());
      }
      return decoded.get(0);
    };
  }

  /** The code of each type is one less than the number of the field that holds it. */
  private Object attribute(Proto attribute) {
    int field = (int) attribute.number(ATTRIBUTE_TYPE) + 1;
    for (int i = ATTRIBUTE_FLOAT; !attribute.has(ATTRIBUTE_TYPE) && i <= ATTRIBUTE_STRINGS; i++) {
      field = attribute.has(i) ? i : field;
    }
    switch (field) {
      case ATTRIBUTE_FLOAT, ATTRIBUTE_FLOATS -> {
        ByteBuffer bytes = attribute.bytes(field);
        int count = bytes.remaining() / Float.BYTES;
        List<Integer> dims = field == ATTRIBUTE_FLOAT ? List.of() : List.of(count);
        return Data.reals(Type.FLOAT, dims, i -> count == 0 ? 0 : bytes.getFloat(Float.BYTES * i));
      }
      case ATTRIBUTE_INT, ATTRIBUTE_INTS -> {
        long[] values = attribute.numbers(field);
        List<Integer> dims = field == ATTRIBUTE_INT ? List.of() : List.of(values.length);
        return Data.integers(Type.INT64, dims, i -> values.length == 0 ? 0 : values[i]);
      }
      case ATTRIBUTE_STRING -> {
        return attribute.text(field);
      }
      case ATTRIBUTE_TENSOR -> {
        return tensors.read(attribute.message(field));
      }
      case ATTRIBUTE_STRINGS -> {
        return attribute.texts(field).toArray(String[]::new);
      }
      default ->
          throw new Misfit(
              "its attribute "
                  + OnnxFile.quote(attribute.text(ATTRIBUTE_NAME))
                  + " has an unsupported type");
    }
  }

  /** A ValueInfoProto holds a TypeProto, which holds a tensor's element type and shape. */
  private static Port port(Proto info) {
    Proto tensor = info.message(2).message(1);
    List<Object> dims =
        tensor.has(2)
            ? tensor.message(2).messages(1).stream().map(GraphReader::dimension).toList()
            : null;
    return new Port(info.text(1), tensor.number(1), dims);
  }

  private static Object dimension(Proto dimension) {
    return dimension.number(1) > 0 ? (Object) dimension.number(1) : dimension.text(2);
  }
}
