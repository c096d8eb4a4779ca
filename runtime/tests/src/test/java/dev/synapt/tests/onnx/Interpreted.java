package dev.synapt.tests.onnx;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Tensor;
import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.graph.Data;
import dev.synapt.processor.graph.Interpreter;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.graph.Type;
import dev.synapt.processor.graph.Value;
import dev.synapt.processor.onnx.Importer;
import dev.synapt.processor.read.DeclaredNetwork;
import dev.synapt.processor.read.InterfaceReader;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** An imported file, which the graph's interpreter runs with no back end. */
record Interpreted(Importer.Imported imported) {
  private static final double STEP = 1e-6;
  private static final Map<String, DeclaredNetwork> DECLARED = new ConcurrentHashMap<>();

  static Interpreted of(Source source) {
    DeclaredNetwork declared = DECLARED.computeIfAbsent(source.attributes(), Interpreted::declare);
    return new Interpreted(Importer.read(declared, source.file(), Arithmetic.DIRECT));
  }

  Network network() {
    return imported.network();
  }

  /** What {@code Model.run} must give. A guard that is set off is an IllegalArgumentException. */
  Map<String, Tensor> run(Map<String, Tensor> inputs) {
    Network net = network();
    assertThat(net.inputs())
        .map(Network.Port::name)
        .containsExactlyInAnyOrderElementsOf(inputs.keySet());
    int samples =
        net.inputs().stream()
            .filter(port -> port.batchAxis() >= 0)
            .mapToInt(port -> inputs.get(port.name()).size(port.batchAxis()))
            .findFirst()
            .orElse(1);
    Interpreter interpreter = interpreter(samples);
    for (Network.Port port : net.inputs()) {
      Data whole = data(inputs.get(port.name()), port.value().type());
      interpreter.given(
          port.value(),
          IntStream.range(0, samples).mapToObj(s -> sample(whole, port.batchAxis(), s)).toList());
    }
    for (Network.Guard guard : net.guards()) {
      if (interpreter.evaluate(guard.offender()).stream()
          .anyMatch(index -> index.integer(0) != Network.Guard.NONE)) {
        throw new IllegalArgumentException("an index of " + guard.layer() + " is out of range");
      }
    }
    Map<String, Tensor> outputs = new LinkedHashMap<>();
    net.outputs()
        .forEach(
            port ->
                outputs.put(
                    port.name(), joined(interpreter.evaluate(port.value()), port.batchAxis())));
    return outputs;
  }

  /**
   * The gradient of the quadratic loss at one sample's input, or at a parameter, by central
   * differences in doubles.
   *
   * @param tensor a parameter's name, or {@code input}
   * @param places the elements that are moved
   */
  float[] differences(float[] input, float[] target, String tensor, int[] places) {
    Network net = network();
    Value x = net.inputs().get(0).value();
    Map<Value, Data> given =
        new HashMap<>(Map.of(x, Data.reals(Type.FLOAT, x.bounds(), i -> input[i])));
    Value moved = x;
    for (Parameter parameter : net.parameters()) {
      given.put(net.graph().saved(parameter), imported.weights().tensors().get(parameter));
      moved = parameter.name().equals(tensor) ? net.graph().saved(parameter) : moved;
    }
    Data start = given.get(moved);
    float[] slopes = new float[places.length];
    for (int k = 0; k < places.length; k++) {
      int place = places[k];
      double[] rises = new double[target.length];
      for (double step : new double[] {STEP, -STEP}) {
        given.put(
            moved,
            Data.reals(Type.FLOAT, start.shape(), i -> start.real(i) + (i == place ? step : 0)));
        Interpreter interpreter = new Interpreter(1);
        given.forEach(interpreter::given);
        Data y = interpreter.evaluate(net.outputs().get(0).value()).get(0);
        for (int i = 0; i < target.length; i++) {
          rises[i] += Math.signum(step) * Math.pow(y.real(i) - target[i], 2) / 2;
        }
      }
      slopes[k] = (float) (Arrays.stream(rises).sum() / (2 * STEP));
    }
    return slopes;
  }

  private Interpreter interpreter(int samples) {
    Interpreter interpreter = new Interpreter(samples);
    imported
        .weights()
        .tensors()
        .forEach((parameter, data) -> interpreter.given(network().graph().saved(parameter), data));
    return interpreter;
  }

  private static Data data(Tensor tensor, Type type) {
    List<Integer> shape = Arrays.stream(tensor.shape()).boxed().toList();
    if (tensor.holdsFloats()) {
      float[] values = tensor.floats();
      return Data.reals(type, shape, i -> values[i]);
    }
    long[] values = tensor.longs();
    return Data.integers(type, shape, i -> values[i]);
  }

  private static Data sample(Data whole, int axis, int sample) {
    if (axis < 0) {
      return whole;
    }
    List<Integer> shape = new ArrayList<>(whole.shape());
    int samples = shape.set(axis, 1);
    int inner = Data.sizeOf(shape.subList(axis, shape.size()));
    return whole.moved(shape, i -> (i / inner * samples + sample) * inner + i % inner);
  }

  private static Tensor joined(List<Data> samples, int axis) {
    Data first = samples.get(0);
    int count = axis < 0 ? 1 : samples.size();
    int inner = Data.sizeOf(first.shape().subList(Math.max(axis, 0), first.shape().size()));
    int[] shape =
        IntStream.range(0, first.shape().size())
            .map(a -> first.shape().get(a) * (a == axis ? count : 1))
            .toArray();
    float[] floats = new float[first.size() * count];
    long[] longs = new long[floats.length];
    for (int i = 0; i < floats.length; i++) {
      Data sample = samples.get(i / inner % count);
      int place = i / inner / count * inner + i % inner;
      floats[i] = (float) sample.real(place);
      longs[i] = sample.integer(place);
    }
    return first.type().isReal() ? Tensor.of(floats, shape) : Tensor.of(longs, shape);
  }

  /** Has javac read an annotation with these attributes. */
  private static DeclaredNetwork declare(String attributes) {
    String text =
        "import dev.synapt.annotation.*; @FromOnnx(value = \"m.onnx\""
            + attributes
            + ") interface Net extends dev.synapt.Model {}";
    JavaFileObject file =
        new SimpleJavaFileObject(URI.create("string:///Net.java"), JavaFileObject.Kind.SOURCE) {
          @Override
          public CharSequence getCharContent(boolean ignoreErrors) {
            return text;
          }
        };
    JavaCompiler.CompilationTask task =
        ToolProvider.getSystemJavaCompiler()
            .getTask(null, null, null, List.of("-proc:only"), null, List.of(file));
    Reader reader = new Reader();
    task.setProcessors(List.of(reader));
    assertThat(task.call()).as(text).isTrue();
    return reader.found.get(0);
  }

  @SupportedAnnotationTypes("*")
  private static final class Reader extends AbstractProcessor {
    private final List<DeclaredNetwork> found = new ArrayList<>();

    @Override
    public SourceVersion getSupportedSourceVersion() {
      return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
      ElementFilter.typesIn(round.getRootElements())
          .forEach(type -> found.add(InterfaceReader.read(processingEnv, type)));
      return true;
    }
  }
}
