package dev.synapt.tests.onnx;

import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Random graphs with awkward values give what ONNX Runtime gives. */
class RandomGraphsTest {
  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> few() {
    return graphs(0, 8);
  }

  /** {@code -Donnx.seed} and {@code -Donnx.graphs} choose others. */
  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> many() {
    return graphs(Long.getLong("onnx.seed", 8), Integer.getInteger("onnx.graphs", 40));
  }

  private Stream<DynamicTest> graphs(long first, int count) {
    List<RandomGraph> graphs =
        LongStream.range(first, first + count)
            .mapToObj(seed -> new RandomGraph(seed, folder.resolve(seed + ".onnx")))
            .toList();
    Imports imports = new Imports(graphs.stream().map(RandomGraph::source).toList());
    return graphs.stream()
        .map(
            graph ->
                dynamicTest(
                    graph.toString(), () -> imports.checkRuns(graph.source(), graph.calls())));
  }
}
