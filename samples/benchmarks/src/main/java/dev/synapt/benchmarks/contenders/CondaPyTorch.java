package dev.synapt.benchmarks.contenders;

import dev.synapt.Model;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.data.Json;
import dev.synapt.internal.spec.LayerSpec;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.internal.spec.TensorSpec;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * Trains a sequence model with conda-forge's PyTorch, whose MKL and fused kernels the Maven jar
 * lacks. It runs in a Python process, and {@code sequences.py} describes what passes between them.
 */
public final class CondaPyTorch implements Contender {
  private final Process process;
  private final DataOutputStream to;
  private final DataInputStream from;

  /** Copies the model's net and weights. */
  public CondaPyTorch(Model model, Task task) {
    NetSpec spec = ModelState.of(model).spec();
    try (InputStream script =
        Objects.requireNonNull(getClass().getResourceAsStream("sequences.py"))) {
      String program = new String(script.readAllBytes(), StandardCharsets.UTF_8);
      process =
          new ProcessBuilder(python().toString(), "-I", "-c", program, describe(spec, task))
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      to = new DataOutputStream(new BufferedOutputStream(process.getOutputStream()));
      from = new DataInputStream(process.getInputStream());
      for (TensorSpec tensor : spec.tensors()) {
        send(model.parameter(tensor.name()));
      }
      Samples samples = new Samples(spec, task.samples());
      send(samples.inputs());
      send(samples.classes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The conda prefix that {@code SYNAPT_PYTORCH} names, or else one in the user's cache. */
  public static Path prefix() {
    Map<String, String> environment = System.getenv();
    String cache =
        environment.getOrDefault("XDG_CACHE_HOME", System.getProperty("user.home") + "/.cache");
    return Path.of(environment.getOrDefault("SYNAPT_PYTORCH", cache + "/synapt/pytorch"));
  }

  /** That prefix's interpreter. */
  public static Path python() {
    return prefix().resolve("bin/python");
  }

  private static String describe(NetSpec spec, Task task) {
    return new Json(
            Map.of(
                "input",
                spec.inputShape(),
                "layers",
                spec.layers().stream().map(CondaPyTorch::describe).toList(),
                "batch",
                task.batch(),
                "threads",
                task.threads(),
                "rate",
                task.rate(),
                "decay",
                Task.DECAY))
        .print();
  }

  private static Map<String, Object> describe(LayerSpec layer) {
    return Map.of(
        "name",
        layer.name(),
        "kind",
        layer.kind(),
        "inputs",
        layer.inputs(),
        "activation",
        layer.activation(),
        "settings",
        layer.settings(),
        "tensors",
        layer.tensors().stream().map(TensorSpec::shape).toList());
  }

  @Override
  public float[] outputs(float[] inputs) {
    return ask(0, inputs);
  }

  @Override
  public void run(int steps) {
    ask(steps, new float[0]);
  }

  private float[] ask(int steps, float[] inputs) {
    try {
      to.writeInt(steps);
      send(inputs);
      to.flush();
      float[] outputs = new float[from.readInt()];
      for (int i = 0; i < outputs.length; i++) {
        outputs[i] = from.readFloat();
      }
      return outputs;
    } catch (IOException e) {
      throw new UncheckedIOException(python() + " has stopped.", e);
    }
  }

  private void send(float[] values) throws IOException {
    to.writeInt(values.length);
    for (float value : values) {
      to.writeFloat(value);
    }
  }

  @Override
  public void close() {
    process.destroy();
  }
}
