package dev.synapt.tests.onnx;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import dev.synapt.Tensor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** ONNX Runtime, as the judge of what a file means. */
final class Ort {
  private static final OrtEnvironment ENVIRONMENT =
      OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);

  private Ort() {}

  /** The file's output for samples that lie back to back. */
  static float[] predict(Path file, float[] inputs) {
    try (OrtSession session = open(file)) {
      String name = session.getInputNames().iterator().next();
      long[] shape = ((TensorInfo) session.getInputInfo().get(name).getInfo()).getShape();
      shape[0] = inputs.length / Arrays.stream(shape).skip(1).reduce(1, (a, b) -> a * b);
      try (OnnxTensor input =
              OnnxTensor.createTensor(ENVIRONMENT, FloatBuffer.wrap(inputs), shape);
          OrtSession.Result result = session.run(Map.of(name, input))) {
        FloatBuffer output = ((OnnxTensor) result.get(0)).getFloatBuffer();
        float[] values = new float[output.remaining()];
        output.get(values);
        return values;
      }
    } catch (OrtException e) {
      throw new AssertionError(file + ": " + e.getMessage(), e);
    }
  }

  /** What {@code Model.run} must give. */
  static Map<String, Tensor> run(Path file, Map<String, Tensor> inputs) {
    try {
      return attempt(file, inputs);
    } catch (OrtException e) {
      throw new AssertionError(file + ": " + e.getMessage(), e);
    }
  }

  /** The same for a file that may be wrong. Its inputs are FLOAT or INT64. */
  static Map<String, Tensor> attempt(Path file, Map<String, Tensor> inputs) throws OrtException {
    Map<String, OnnxTensor> given = new HashMap<>();
    try (OrtSession session = open(file)) {
      for (String name : session.getInputNames()) {
        Tensor input = inputs.get(name);
        long[] shape = IntStream.of(input.shape()).asLongStream().toArray();
        given.put(
            name,
            input.holdsFloats()
                ? OnnxTensor.createTensor(ENVIRONMENT, FloatBuffer.wrap(input.floats()), shape)
                : OnnxTensor.createTensor(ENVIRONMENT, LongBuffer.wrap(input.longs()), shape));
      }
      try (OrtSession.Result result = session.run(given)) {
        Map<String, Tensor> outputs = new LinkedHashMap<>();
        result.forEach(each -> outputs.put(each.getKey(), tensor((OnnxTensor) each.getValue())));
        return outputs;
      }
    } finally {
      given.values().forEach(OnnxTensor::close);
    }
  }

  private static Tensor tensor(OnnxTensor tensor) {
    OnnxJavaType type = tensor.getInfo().type;
    int[] shape = LongStream.of(tensor.getInfo().getShape()).mapToInt(Math::toIntExact).toArray();
    int count = IntStream.of(shape).reduce(1, (a, b) -> a * b);
    ByteBuffer bytes =
        count == 0 ? ByteBuffer.allocate(0) : tensor.getByteBuffer().order(ByteOrder.nativeOrder());
    if (type == OnnxJavaType.FLOAT) {
      float[] values = new float[count];
      bytes.asFloatBuffer().get(values);
      return Tensor.of(values, shape);
    }
    long[] values = new long[count];
    Arrays.setAll(
        values,
        i ->
            switch (type) {
              case INT64 -> bytes.getLong();
              case INT32 -> bytes.getInt();
              case INT8 -> bytes.get();
              case UINT8, BOOL -> bytes.get() & 0xFF;
              default -> throw new AssertionError(type);
            });
    return Tensor.of(values, shape);
  }

  static Map<String, String> metadata(Path file) throws OrtException {
    try (OrtSession session = open(file)) {
      return session.getMetadata().getCustomMetadata();
    }
  }

  /** Standard normal values. */
  static float[] noise(int count) {
    Random random = new Random(count);
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  private static OrtSession open(Path file) throws OrtException {
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      options.setIntraOpNumThreads(1);
      options.setOptimizationLevel(OrtSession.SessionOptions.OptLevel.NO_OPT);
      return ENVIRONMENT.createSession(file.toString(), options);
    }
  }
}
