package dev.synapt.benchmarks;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import dev.synapt.Model;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The programs of {@link ColdRows}. Each takes the number of predictions, an image's size and its
 * net.
 */
final class ColdStart {
  private ColdStart() {}

  public static void main(String[] args) throws ReflectiveOperationException {
    Class<?> type = Class.forName(args[2]);
    Model model =
        (Model)
            (args[3].isEmpty()
                ? type.getMethod("pretrained").invoke(null)
                : type.getMethod("load", Path.class).invoke(null, Path.of(args[3])));
    float[] image = image(args[1]);
    for (int left = Integer.parseInt(args[0]); left > 0; left--) {
      model.predict(image);
    }
  }

  private static float[] image(String size) {
    SplittableRandom random = new SplittableRandom(1);
    float[] image = new float[Integer.parseInt(size)];
    for (int i = 0; i < image.length; i++) {
      image[i] = random.nextFloat();
    }
    return image;
  }

  /** The same work for the peer. */
  static final class OnOnnxRuntime {
    private OnOnnxRuntime() {}

    public static void main(String[] args) throws OrtException {
      OrtEnvironment environment = OrtEnvironment.getEnvironment();
      try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
        options.setIntraOpNumThreads(1);
        try (OrtSession session = environment.createSession(args[2], options)) {
          NodeInfo input = session.getInputInfo().values().iterator().next();
          long[] shape = ((TensorInfo) input.getInfo()).getShape();
          shape[0] = 1;
          try (OnnxTensor image =
              OnnxTensor.createTensor(environment, FloatBuffer.wrap(image(args[1])), shape)) {
            for (int left = Integer.parseInt(args[0]); left > 0; left--) {
              session.run(Map.of(input.getName(), image)).close();
            }
          }
        }
      }
    }
  }
}
