package dev.synapt.benchmarks.contenders;

import static java.util.Map.entry;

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
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.apache.commons.io.IOUtils;

/**
 * Trains with PyTorch or JAX in a Python process. {@code peer.py} describes what passes between the
 * two.
 */
public final class Python implements Contender {
  /** The environment variable that names the interpreter. */
  public static final String VARIABLE = "SYNAPT_PYTHON";

  private final Peer peer;
  private final Process process;
  private final DataOutputStream to;
  private final DataInputStream from;

  /** A library that Python may have. */
  public enum Peer {
    PYTORCH("torch", "pytorch.py"),
    JAX("jax", "xla.py");

    private final String module;
    private final String script;

    Peer(String module, String script) {
      this.module = module;
      this.script = script;
    }

    /**
     * Whether an interpreter is named, and has this library.
     *
     * @throws IOException if the one that is named cannot be started
     */
    public boolean installed() throws IOException {
      if (System.getenv().getOrDefault(VARIABLE, "").isEmpty()) {
        return false;
      }
      String test =
          "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))";
      return start(test, module).onExit().join().exitValue() == 0;
    }
  }

  /** Copies the model's net and weights, and returns once the peer is ready for its first step. */
  public Python(Peer peer, Model model, Task task) {
    this.peer = peer;
    NetSpec spec = ModelState.of(model).spec();
    try {
      process = start(script("peer.py") + script(peer.script), describe(spec, task));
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
    run(0);
  }

  private static Process start(String program, String argument) throws IOException {
    return new ProcessBuilder(System.getenv(VARIABLE), "-I", "-c", program, argument)
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  private static String script(String name) throws IOException {
    return IOUtils.toString(Python.class.getResource(name), StandardCharsets.UTF_8);
  }

  private String describe(NetSpec spec, Task task) {
    return new Json(
            Map.ofEntries(
                entry("peer", peer.module),
                entry("input", spec.inputShape()),
                entry("layers", spec.layers().stream().map(Python::describe).toList()),
                entry("loss", spec.loss().name()),
                entry("batch", task.batch()),
                entry("threads", task.threads()),
                entry("rate", task.rate()),
                entry("momentum", task.momentum()),
                entry("adam", task.adam()),
                entry("decay", Task.DECAY)))
        .print();
  }

  private static Map<String, Object> describe(LayerSpec layer) {
    return Map.ofEntries(
        entry("name", layer.name()),
        entry("kind", layer.kind()),
        entry("inputs", layer.inputs()),
        entry("shape", layer.shape()),
        entry("activation", layer.activation()),
        entry("settings", layer.settings()),
        entry("tensors", layer.tensors().stream().map(TensorSpec::shape).toList()));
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
      throw new UncheckedIOException("Python has stopped, running " + peer.script, e);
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
