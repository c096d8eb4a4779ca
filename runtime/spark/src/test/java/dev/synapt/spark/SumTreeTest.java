package dev.synapt.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import scala.Tuple2;

@Tag("slow")
class SumTreeTest {
  private static final int SILENT = 2;

  @ParameterizedTest
  @ValueSource(ints = {1, 16, 35})
  void theBitsDependOnThePartitionsAlone(int partitions) {
    JavaRDD<Tuple2<Integer, Tensors>> messages =
        JavaSparkContext.fromSparkContext(Points.local().sparkContext())
            .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
            .map(
                sender -> new Tuple2<>(sender, sender == SILENT ? new Tensors() : message(sender)));
    List<Tensors> groups = new ArrayList<>();
    for (int first = 0; first < partitions; first += SumTree.FAN_IN) {
      groups.add(
          inOrder(
              IntStream.range(first, Math.min(partitions, first + SumTree.FAN_IN))
                  .filter(sender -> sender != SILENT)
                  .mapToObj(SumTreeTest::message)
                  .toList()));
    }
    Tensors expected = inOrder(groups);
    Layout layout = Layout.of(expected);
    // Whole messages, and pieces that cross the arrays' ends and reach the driver in two jobs.
    for (SumTree tree : List.of(SumTree.of(layout, 0), new SumTree(layout, 40, 80))) {
      assertThat(tree.sum(messages)).usingRecursiveComparison().isEqualTo(expected);
    }
  }

  private static Tensors inOrder(List<Tensors> terms) {
    Tensors sum = terms.get(0);
    for (Tensors term : terms.subList(1, terms.size())) {
      sum.weights.forEach((name, values) -> Tensors.add(values, term.weights.get(name)));
      sum.arrays.forEach((name, values) -> Tensors.add(values, term.arrays.get(name)));
      sum.loss += term.loss;
    }
    return sum;
  }

  private static Tensors message(int sender) {
    Random random = new Random(sender);
    Tensors message =
        Tensors.of(
            Map.of("a", values(random, 50), "b", values(random, 3)),
            Map.of("a", values(random, 47)));
    message.loss = random.nextGaussian();
    return message;
  }

  /** Their sizes differ so much that another order of adding would round differently. */
  private static float[] values(Random random, int length) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = (float) Math.scalb(random.nextGaussian(), random.nextInt(12));
    }
    return values;
  }
}
