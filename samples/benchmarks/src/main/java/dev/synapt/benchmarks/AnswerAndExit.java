package dev.synapt.benchmarks;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import dev.synapt.Model;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;

/**
 * The whole program whose start is timed: it opens an image classifier with either library, and
 * predicts on one thread. Each library has a class of its own, so a JVM loads nothing of the other.
 */
final class AnswerAndExit {
  private AnswerAndExit() {}

  /**
   * Takes a file for the reply, the number of answers, the image's side, and then an ONNX file, or
   * a generated class and perhaps its weights. The reply is the time of day of each answer, in
   * milliseconds, and then the last answer.
   */
  public static void main(String[] args) throws Exception {
    long[] times = new long[Integer.parseInt(args[1])];
    int side = Integer.parseInt(args[2]);
    float[] image = new float[3 * side * side];
    for (int i = 0; i < image.length; i++) {
      image[i] = (i * 37 % 255) / 127f - 1;
    }
    Callable<float[]> net =
        args[3].endsWith(".onnx") ? new Peer(args[3], image, side) : new Ours(args, image);
    float[] answer = {};
    for (int i = 0; i < times.length; i++) {
      answer = net.call();
      times[i] = System.currentTimeMillis();
    }
    try (DataOutputStream out = new DataOutputStream(new FileOutputStream(args[0]))) {
      for (long time : times) {
        out.writeLong(time);
      }
      for (float value : answer) {
        out.writeFloat(value);
      }
    }
  }

  private static final class Ours implements Callable<float[]> {
    private final Model model;
    private final float[] image;

    Ours(String[] args, float[] image) throws ReflectiveOperationException {
      Class<?> generated = Class.forName(args[3]);
      this.image = image;
      model =
          (Model)
              (args.length > 4
                  ? generated.getMethod("load", Path.class).invoke(null, Path.of(args[4]))
                  : generated.getMethod("pretrained").invoke(null));
    }

    @Override
    public float[] call() {
      return model.predict(image);
    }
  }

  private static final class Peer implements Callable<float[]> {
    private final OrtSession session;
    private final Map<String, OnnxTensor> inputs;

    Peer(String file, float[] image, int side) throws OrtException {
      OrtEnvironment environment = OrtEnvironment.getEnvironment();
      try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
        options.setIntraOpNumThreads(1);
        session = environment.createSession(file, options);
      }
      long[] shape = {1, 3, side, side};
      OnnxTensor input = OnnxTensor.createTensor(environment, FloatBuffer.wrap(image), shape);
      inputs = Map.of(session.getInputNames().iterator().next(), input);
    }

    @Override
    public float[] call() throws OrtException {
      try (OrtSession.Result result = session.run(inputs)) {
        return ((float[][]) result.get(0).getValue())[0];
      }
    }
  }
}
