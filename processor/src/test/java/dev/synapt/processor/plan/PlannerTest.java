package dev.synapt.processor.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.annotation.Arithmetic;
import dev.synapt.annotation.Init;
import dev.synapt.annotation.Loss;
import dev.synapt.processor.graph.Size;
import dev.synapt.processor.graph.Window;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Pass;
import dev.synapt.processor.layer.Expansion;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.layer.Node;
import dev.synapt.processor.layer.Nonlinearity;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.layer.Shape;
import dev.synapt.processor.plan.choice.Target;
import dev.synapt.processor.plan.tiling.Tiling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlannerTest {
  private static final Op NORM = new Op.BatchNorm(1e-5f, 0.1f);

  @Test
  void winogradIsChosenWhereItPaysUnlessDirectArithmeticIsAskedFor() {
    assertThat(note(chain(64, Arithmetic.FASTEST, List.of(conv(3, 1))))).contains("Winograd");
    assertThat(note(chain(64, Arithmetic.DIRECT, List.of(conv(3, 1))))).contains("direct");
    assertThat(note(chain(3, Arithmetic.FASTEST, List.of(conv(3, 1))))).contains("direct");
    assertThat(note(chain(64, Arithmetic.FASTEST, List.of(conv(3, 2)))))
        .as("dilated")
        .contains("direct");
    assertThat(note(chain(64, Arithmetic.FASTEST, List.of(conv(1, 1))))).contains("direct");
  }

  @Test
  void predictionFoldsBatchNormAndSkipsDropout() {
    Plan plan =
        chain(3, Arithmetic.DIRECT, List.of(conv(3, 1), new Op.Dropout(0.5), NORM))
            .prediction(Target.CPU);
    assertThat(plan.passes().get(Pass.FORWARD).get(0).steps())
        .extracting(Plan.Step::name)
        .containsExactly("arrange", "convolve", "giveOutput");
    assertThat(plan.passes().get(Pass.FORWARD)).hasSize(1);
  }

  @Test
  void eachMeanOverTheBatchEndsAStage() {
    Plan plan =
        chain(3, Arithmetic.DIRECT, List.of(conv(3, 1), NORM, conv(3, 1), NORM))
            .training(Target.CPU);
    assertThat(plan.passes().get(Pass.FORWARD)).hasSize(5);
    assertThat(plan.passes().get(Pass.BACKWARD)).hasSize(5);
  }

  @Test
  void predictionNeedsNoMoreBuffersForMoreLayers() {
    assertThat(scratch(30)).isEqualTo(scratch(6));
  }

  @Test
  void tilesFitTheRegisters() {
    Plan plan =
        chain(64, Arithmetic.FASTEST, List.of(conv(3, 1), conv(5, 2), conv(1, 1)))
            .training(Target.CPU);
    assertThat(plan.steps())
        .map(Plan.Step::kernel)
        .filteredOn(Contraction.class::isInstance)
        .isNotEmpty()
        .allSatisfy(
            kernel -> {
              assertThat(registers(Tiling.of((Contraction) kernel, Tiling.Registers.MANY).main()))
                  .isBetween(16, 32);
              assertThat(registers(Tiling.of((Contraction) kernel, Tiling.Registers.FEW).main()))
                  .isBetween(8, 16);
            });
  }

  private static int registers(Tiling.Tile tile) {
    return (tile.rows() + 1) * tile.columns() + 1;
  }

  private static long scratch(int layers) {
    return chain(3, Arithmetic.DIRECT, Collections.nCopies(layers, conv(3, 1)))
        .prediction(Target.CPU)
        .slots()
        .stream()
        .filter(slot -> slot.use() == Buffer.Use.WORKER || slot.use() == Buffer.Use.CHUNK)
        .flatMap(slot -> slot.lengths().stream())
        .mapToLong(Size::most)
        .sum();
  }

  private static String note(Planner planner) {
    return planner.training(Target.CPU).notes().get("layer1");
  }

  private static Op conv(int size, int dilation) {
    Window.Axis axis = new Window.Axis(size, 1, dilation, size / 2 * dilation, size / 2 * dilation);
    return new Op.Conv(new Window(axis, axis), 1, true, Init.AUTO);
  }

  private static Planner chain(int channels, Arithmetic arithmetic, List<Op> ops) {
    List<Node> nodes =
        new ArrayList<>(
            List.of(
                new Node(
                    Graph.INPUT,
                    new Op.Input(),
                    List.of(),
                    Nonlinearity.NONE,
                    Shape.of(channels, 16, 16))));
    for (Op op : ops) {
      nodes.add(
          new Node(
              "layer" + nodes.size(),
              op,
              List.of(nodes.get(nodes.size() - 1).name()),
              Nonlinearity.NONE,
              Shape.of(64, 16, 16)));
    }
    return new Planner(Expansion.of(new Graph(nodes, Loss.QUADRATIC, arithmetic)));
  }
}
