package dev.synapt.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Backend;
import dev.synapt.benchmarks.Figures.Rival;
import dev.synapt.benchmarks.contenders.Graph;
import dev.synapt.benchmarks.contenders.OnnxRuntimeGraph;
import dev.synapt.internal.ModelState;
import dev.synapt.internal.spec.NetSpec;
import dev.synapt.samples.cifar.CifarNetImpl;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CompareTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int run(String... args) {
    return new Compare().execute(new PrintWriter(out, true), new PrintWriter(err, true), args);
  }

  @Test
  void patternsPickRowsInTheTablesOrder() {
    assertThat(run("--list", "lenet-p", "^mlp")).isZero();
    assertThat(out.toString().lines().map(line -> line.split(" ")[0]))
        .containsExactly("mlp-train", "mlp-predict", "lenet-predict");
  }

  @Test
  void aPatternThatPicksNothingIsAnError() {
    assertThat(run("mlp", "cfiar")).isEqualTo(2);
    assertThat(err.toString()).contains("No row's name contains \"cfiar\"");
  }

  @Test
  void countsTheCifarNetsArithmetic() {
    NetSpec cifar = ModelState.of(CifarNetImpl.create(1)).spec();
    long first = 2L * 32 * 32 * 32 * 75;
    long rest = 2L * (16 * 16 * 32 * 800 + 8 * 8 * 64 * 800 + 64 * 1024 + 640);
    assertThat(Operations.count(cifar, false)).isEqualTo(first + rest);
    assertThat(Operations.count(cifar, true)).isEqualTo(2 * first + 3 * rest);
  }

  @Test
  void theSerialShareFollowsAmdahl() {
    assertThat(Rows.serialShare(1.6)).isEqualTo("25%, which allows 3.37× on 16 cores");
    assertThat(Rows.serialShare(2.02)).isEqualTo("0.0%, which allows 16× on 16 cores");
  }

  @Test
  void showsSpeedsAndMarksAnUnsteadyOne() {
    Timing timing = new Timing(12_345, 0.021, false, 0, Backend.VECTOR);
    assertThat(Unit.IMAGES.show(timing)).isEqualTo("12,300 images/s ±2% (not steady)");
    assertThat(Unit.MICROSECONDS.show(timing)).startsWith("81 µs");
  }

  @Test
  void aRowIsStatedAgainstTheFastestPeer() {
    List<Rival> rivals =
        List.of(
            new Rival("Slow", took(8.0)),
            new Rival("Fast", took(1.0)),
            new Rival("Fair", took(4.0)));
    Figures figures =
        Figures.of(Unit.SECONDS, took(2.2, 1.8, 2.0), rivals)
            .noting(List.of("JAX is not installed"));
    assertThat(Table.measured(new Row("row", "Work", lab -> figures), figures))
        .isEqualTo(
            "| `row` | Work | 2 s ±10% | Fast, 1 s ±0% | 0.5× |  | Fair, 4 s ±0%: 2×; Slow, 8 s ±0%: 4×; JAX is not installed |");
  }

  private static Timing took(Double... seconds) {
    return Timing.ofAttempts(List.of(seconds));
  }

  @Test
  @Tag("slow")
  void timesNewJvmsToTheirAnswers() {
    assertThat(run("--width=widest", "^cold-cifar")).as(err::toString).isZero();
    assertThat(out.toString())
        .containsPattern("`cold-cifar-1` .* first answer .* s .* ONNX Runtime, .* s .*×")
        .containsPattern("`cold-cifar-1000` .* 1,000th answer .* s .* ONNX Runtime, .* s .*×");
  }

  @Test
  @Tag("slow")
  void measuresARowInOtherJvms() {
    assertThat(run("--width=widest", "^mlp-predict")).as(err::toString).isZero();
    assertThat(out.toString())
        .containsPattern("One core peaks at [1-9]\\d* GFLOP/s")
        .containsPattern("`mlp-predict` .* µs .* ONNX Runtime, .* µs .*× \\| .*% ");
  }

  @Test
  @Tag("slow")
  void miniLmsContendersAgreeAndItsNewJvmsRun() {
    for (boolean int8 : new boolean[] {false, true}) {
      Encoding job = new Encoding(Library.ONNX_RUNTIME, int8, 16);
      try (Graph peer = job.enter()) {
        assertThat(peer).isInstanceOf(OnnxRuntimeGraph.class);
      }
    }
    assertThat(run("--width=widest", "^minilm-first")).as(err::toString).isZero();
    assertThat(out.toString()).containsPattern("`minilm-first` .* s .* LangChain4j, .* s .*×");
  }

  @Test
  @Tag("slow")
  void aTrialThatFailsShowsInItsRowAndInTheStatus() {
    assertThat(run("--width=widest", "-J-XX:+NoSuchOption", "^mlp-predict")).isEqualTo(1);
    assertThat(out.toString()).contains("| Failed: java ended with status 1 |");
    assertThat(err.toString()).contains("Unrecognized VM option 'NoSuchOption'");
  }
}
