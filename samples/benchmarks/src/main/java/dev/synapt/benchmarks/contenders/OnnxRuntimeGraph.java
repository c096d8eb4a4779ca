package dev.synapt.benchmarks.contenders;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import dev.synapt.Tensor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Runs a file with ONNX Runtime, fully optimised and told the inputs' sizes in advance, so that it
 * can fold shapes and plan its memory. Input and output tensors are made once, in native memory, so
 * a call neither copies nor allocates them.
 */
public final class OnnxRuntimeGraph implements Graph {
  private static final int ALIGNMENT = 64;

  private final OrtEnvironment environment = OrtEnvironment.getEnvironment();
  private final List<ByteBuffer> buffers = new ArrayList<>();
  private final Map<String, OnnxTensor> inputs = new HashMap<>();
  private final Map<String, OnnxTensor> outputs = new LinkedHashMap<>();
  private final OrtSession session;

  /** Gives an input's values. */
  public interface Feed {
    /** The declared shape has −1 where a size varies. */
    Tensor input(String name, long[] declared);
  }

  /** Opens a file. */
  public OnnxRuntimeGraph(Path file, int threads, Feed feed) {
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setOptimizationLevel(OrtSession.SessionOptions.OptLevel.ALL_OPT);
      options.setIntraOpNumThreads(threads);
      options.setInterOpNumThreads(1);
      try (OrtSession first = environment.createSession(file.toString(), options)) {
        for (Map.Entry<String, Set<Integer>> symbol : bind(first, feed).entrySet()) {
          // Some exporters give unrelated sizes one name, such as "?".
          if (!symbol.getKey().isEmpty() && symbol.getValue().size() == 1) {
            options.setSymbolicDimensionValue(symbol.getKey(), symbol.getValue().iterator().next());
          }
        }
      }
      session = environment.createSession(file.toString(), options);
      session
          .run(inputs)
          .forEach(output -> outputs.put(output.getKey(), (OnnxTensor) output.getValue()));
    } catch (OrtException e) {
      throw failure(e);
    }
  }

  /** Makes the inputs, and returns the sizes that each symbol in their shapes stands for. */
  private Map<String, Set<Integer>> bind(OrtSession declaring, Feed feed) throws OrtException {
    Map<String, Set<Integer>> symbols = new HashMap<>();
    for (NodeInfo node : declaring.getInputInfo().values()) {
      TensorInfo info = (TensorInfo) node.getInfo();
      Tensor tensor = feed.input(node.getName(), info.getShape());
      String[] names = info.getDimensionNames();
      for (int axis = 0; axis < names.length; axis++) {
        symbols.computeIfAbsent(names[axis], name -> new HashSet<>()).add(tensor.size(axis));
      }
      ByteBuffer buffer = copy(tensor, info.type);
      buffers.add(buffer);
      long[] shape = Arrays.stream(tensor.shape()).asLongStream().toArray();
      inputs.put(node.getName(), OnnxTensor.createTensor(environment, buffer, shape, info.type));
    }
    return symbols;
  }

  private static ByteBuffer copy(Tensor tensor, OnnxJavaType type) {
    int length = type.size * Arrays.stream(tensor.shape()).reduce(1, Math::multiplyExact);
    ByteBuffer buffer =
        ByteBuffer.allocateDirect(length + 2 * ALIGNMENT)
            .alignedSlice(ALIGNMENT)
            .limit(length)
            .order(ByteOrder.nativeOrder());
    switch (type) {
      case FLOAT -> buffer.asFloatBuffer().put(tensor.floats());
      case INT64 -> buffer.asLongBuffer().put(tensor.longs());
      case INT32 ->
          buffer
              .asIntBuffer()
              .put(Arrays.stream(tensor.longs()).mapToInt(Math::toIntExact).toArray());
      default -> throw new IllegalArgumentException("The benchmark cannot feed " + type + ".");
    }
    return buffer;
  }

  /** The memory of the first input, which holds floats. */
  FloatBuffer firstInput() {
    return buffers.get(0).asFloatBuffer();
  }

  @Override
  public Map<String, float[]> results() {
    run(1);
    Map<String, float[]> results = new LinkedHashMap<>();
    outputs.forEach((name, tensor) -> results.put(name, values(tensor)));
    return results;
  }

  private static float[] values(OnnxTensor tensor) {
    TensorInfo info = tensor.getInfo();
    ByteBuffer bytes = tensor.getByteBuffer().order(ByteOrder.nativeOrder());
    float[] values = new float[(int) info.getNumElements()];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (info.type) {
            case FLOAT -> bytes.getFloat();
            case INT64 -> (float) bytes.getLong();
            case INT32 -> (float) bytes.getInt();
            default ->
                throw new IllegalArgumentException("The benchmark cannot read " + info.type + ".");
          };
    }
    return values;
  }

  @Override
  public void run(int steps) {
    try {
      for (int step = 0; step < steps; step++) {
        session.run(inputs, outputs).close();
      }
    } catch (OrtException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      inputs.values().forEach(OnnxTensor::close);
      outputs.values().forEach(OnnxTensor::close);
      session.close();
    } catch (OrtException e) {
      throw failure(e);
    }
  }

  private static IllegalStateException failure(OrtException e) {
    return new IllegalStateException("ONNX Runtime: " + e.getMessage(), e);
  }
}
