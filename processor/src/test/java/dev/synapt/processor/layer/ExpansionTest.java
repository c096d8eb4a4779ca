package dev.synapt.processor.layer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.testing.compile.Compiler;
import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.Sources;
import dev.synapt.processor.check.Checker;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Interpreter;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.read.InterfaceReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What layers mean as tensors, by the interpreter and so apart from any plan. */
class ExpansionTest {
  private static final String TOKENS = "@Embedding(tokens=7, size=4) Layer tokens();";

  @Test
  void blocksNestAndNameTheirParametersAsPyTorchDoes() {
    Network net =
        expand(
            "input = {4, 6}",
            "@Repeat(2) java.util.List<Outer> stack();",
            "@Block interface Outer { Inner inner(); @Add({\"input\", \"inner\"}) Layer sum(); }",
            "@Block interface Inner { @Attention(heads=2, bias=false) Layer mix(); }");
    assertThat(net.parameters())
        .map(parameter -> parameter.name() + parameter.shape())
        .containsExactly(
            "stack.0.inner.mix.in_proj_weight[12, 4]",
            "stack.0.inner.mix.out_proj.weight[4, 4]",
            "stack.1.inner.mix.in_proj_weight[12, 4]",
            "stack.1.inner.mix.out_proj.weight[4, 4]");
    assertThat(net.layers().get(3).inputs()).containsExactly("stack.0.sum", "stack.1.inner.mix");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "@Attention(heads=2)",
        "@Attention(heads=2, causal=true)",
        "@Lstm(units=3, bidirectional=true)",
        "@Lstm(units=3, last=true)",
        "@Gru(units=3, bidirectional=true, last=true)",
        "@Conv(filters=3, kernel=3, padding=1, stride=2)",
        "@ConvTranspose(filters=3, kernel=3, stride=2)",
        "@MaxPool(size=3, stride=2, padding=1)",
        "@AvgPool(size=3, stride=1, padding=1)",
        "@GlobalAvgPool",
        "@Upsample(factor=2)"
      })
  void aFilledSampleGivesWhatItGivesAloneAndThenZeros(String layer) {
    double[] ids = {3, 0, 6, 2, 5, -1, -1, -1, -1};
    Network alone = expand("input = 5", TOKENS, layer + " Layer out();");
    Data expected = run(alone, Arrays.copyOf(ids, 5));
    Data filled = run(expand("input = 9", TOKENS, layer + " Layer out();"), ids);

    int channels = expected.shape().get(1);
    int own = expected.size() / channels;
    int width = filled.size() / channels;
    for (int i = 0; i < filled.size(); i++) {
      assertThat(filled.real(i))
          .isCloseTo(
              i % width < own ? expected.real(i / width * own + i % width) : 0, within(1e-12));
    }
  }

  /** Long inputs take their queries in blocks, and short ones all at once. */
  @ParameterizedTest
  @CsvSource({"true, 70, 30", "false, 140, 100"})
  void attentionInBlocksIsTheSameAttention(boolean causal, int declared, int length) {
    String layer = "@Attention(heads=2, causal=" + causal + ") Layer out();";
    double[] ids = IntStream.range(0, declared).mapToDouble(i -> i < length ? i % 7 : -1).toArray();
    Data whole = run(expand("input = " + length, TOKENS, layer), Arrays.copyOf(ids, length));
    Data blocked = run(expand("input = " + declared, TOKENS, layer), ids);
    for (int i = 0; i < whole.size(); i++) {
      assertThat(blocked.real(i / length * declared + i % length))
          .isCloseTo(whole.real(i), within(1e-12));
    }
  }

  /** One sample's output. A parameter's values follow from its name alone. */
  private static Data run(Network net, double[] ids) {
    Interpreter interpreter = new Interpreter(1);
    for (Parameter parameter : net.parameters()) {
      double[] values =
          new SplittableRandom(parameter.name().hashCode())
              .doubles(parameter.size(), -1, 1)
              .toArray();
      interpreter.given(
          net.graph().saved(parameter), Data.reals(Type.FLOAT, parameter.shape(), i -> values[i]));
    }
    Value input = net.inputs().get(0).value();
    interpreter.given(input, Data.reals(Type.FLOAT, List.of(1, ids.length), i -> ids[i]));
    return interpreter.evaluate(net.outputs().get(0).value()).get(0);
  }

  private static Network expand(String attributes, String... members) {
    Expander expander = new Expander();
    assertThat(
            Sources.errors(
                Compiler.javac()
                    .withProcessors(expander)
                    .compile(Sources.net(attributes, members))))
        .isEmpty();
    return expander.networks.get(0);
  }

  /** The processor's front end. */
  @SupportedAnnotationTypes("dev.synapt.annotation.Network")
  private static final class Expander extends AbstractProcessor {
    private final List<Network> networks = new ArrayList<>();

    @Override
    public SourceVersion getSupportedSourceVersion() {
      return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
      if (!annotations.isEmpty()) {
        TypeElement type = processingEnv.getElementUtils().getTypeElement("Net");
        networks.add(
            Expansion.of(
                Checker.check(InterfaceReader.read(processingEnv, type), Arithmetic.DIRECT)));
      }
      return false;
    }
  }
}
