package dev.synapt.benchmarks;

import dev.synapt.Tensor;
import dev.synapt.benchmarks.contenders.Graph;
import dev.synapt.benchmarks.contenders.OnnxRuntimeGraph;
import dev.synapt.benchmarks.contenders.SynaptGraph;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import org.openjdk.jmh.runner.RunnerException;

/** The job of timing an imported model, on one thread, on the {@link Recording} beside its file. */
record Inference(Library library, Net net) implements Job {
  @Override
  public Timing time() throws RunnerException {
    return Stopwatch.time(this::enter, 1);
  }

  private Graph enter() {
    Path file = Path.of(Objects.requireNonNull(net.onnxFile()));
    Recording recording = Recording.beside(file);
    Graph graph =
        library == Library.SYNAPT
            ? new SynaptGraph(net.open(Inference.class.getClassLoader()), recording.inputs())
            : new OnnxRuntimeGraph(file, 1, (name, declared) -> recording.inputOrConstant(name));
    Map<String, float[]> results = graph.results();
    for (Map.Entry<String, Tensor> output : recording.outputs().entrySet()) {
      Agreement.require(
          library.title() + ", at " + output.getKey() + ",",
          results.getOrDefault(output.getKey(), new float[0]),
          SynaptGraph.values(output.getValue()));
    }
    return graph;
  }

  @Override
  public String description() {
    return library.title() + ", " + net.simpleName();
  }
}
