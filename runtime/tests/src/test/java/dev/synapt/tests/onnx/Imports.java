package dev.synapt.tests.onnx;

import static dev.synapt.tests.support.Closeness.assertClose;

import dev.synapt.Gradient;
import dev.synapt.Model;
import dev.synapt.Tensor;
import dev.synapt.internal.ModelState;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.Closeness;
import dev.synapt.tests.support.Compiled;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Files that go through the compiler together, a batch at a time, when first asked for. */
final class Imports {
  /** One file that does not compile fails its whole batch. {@code -Donnx.together=1} finds it. */
  private static final int TOGETHER = Integer.getInteger("onnx.together", 40);

  /** Of each parameter, this many elements have their gradients checked. */
  private static final int PROBED = 6;

  private final List<Source> sources;
  private final Map<Integer, Compiled> batches = new HashMap<>();

  Imports(List<Source> sources) {
    this.sources = List.copyOf(sources);
  }

  /** One file's model. */
  static Model pretrained(Path file, String attributes) {
    Source source = new Source(file, attributes);
    return new Imports(List.of(source)).pretrained(source);
  }

  /** A file's model, with its weights. */
  Model pretrained(Source source) {
    int place = sources.indexOf(source);
    Compiled compiled = batches.computeIfAbsent(place / TOGETHER, this::compile);
    try {
      Class<?> generated = compiled.loader().loadClass("All_Net" + place % TOGETHER + "Impl");
      return (Model) generated.getMethod("pretrained").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  private Compiled compile(int batch) {
    int end = Math.min(sources.size(), (batch + 1) * TOGETHER);
    return Compiled.of(
        "All", Source.declare(sources.subList(batch * TOGETHER, end)), Source.MODEL_DIR);
  }

  /** Hands over a file's model on each of some back ends, with that one's name. */
  void on(List<Backends.Variant> backends, Source source, BiConsumer<String, Model> check) {
    for (Backends.Variant backend : backends) {
      try (Model model = pretrained(source)) {
        backend.select().accept(model);
        check.accept(source.file().getFileName() + " on " + backend, model);
      }
    }
  }

  /** Checks {@code predict} on the CPU's back ends. */
  void checkPredict(Source source, float[] inputs, float[] expected) {
    on(
        Backends.cpu(),
        source,
        (what, model) -> assertClose(what, model.predict(inputs), expected, Closeness.TRANSFORMED));
  }

  /** Checks that the interpreter and the CPU's back ends run some calls as ONNX Runtime does. */
  void checkRuns(Source source, List<Map<String, Tensor>> calls) {
    List<Map<String, Tensor>> expected =
        calls.stream().map(call -> Ort.run(source.file(), call)).toList();
    BiConsumer<String, UnaryOperator<Map<String, Tensor>>> check =
        (what, model) -> {
          for (int i = 0; i < calls.size(); i++) {
            Tensors.assertMatch(what + ", call " + i, model.apply(calls.get(i)), expected.get(i));
          }
        };
    check.accept(source.file().getFileName() + " interpreted", Interpreted.of(source)::run);
    on(Backends.cpu(), source, (what, model) -> check.accept(what, model::run));
  }

  /** Checks one sample's gradients of a quadratic loss against differences of the interpreter. */
  void checkGradients(Source source, float[] input) {
    Interpreted reference = Interpreted.of(source);
    float[] target = Ort.noise(reference.network().outputs().get(0).value().count().literal());
    Map<String, int[]> places = new LinkedHashMap<>();
    places.put("input", IntStream.range(0, input.length).toArray());
    reference.network().parameters().stream()
        .filter(parameter -> parameter.trainable())
        .forEach(
            p -> places.put(p.name(), new Random(1).ints(PROBED, 0, (int) p.size()).toArray()));
    Map<String, float[]> expected = new HashMap<>();
    places.forEach(
        (name, at) -> expected.put(name, reference.differences(input, target, name, at)));
    on(
        Backends.inCi(),
        source,
        (what, model) -> {
          Gradient gradient = model.gradient(input, target);
          places.forEach(
              (name, at) -> {
                float[] all = name.equals("input") ? gradient.input() : gradient.of(name);
                float[] actual = new float[at.length];
                IntStream.range(0, at.length).forEach(i -> actual[i] = all[at[i]]);
                assertClose(what + ", " + name, actual, expected.get(name), Closeness.TRANSFORMED);
              });
        });
  }

  /** Its layers, as in {@code Conv+RELU Dense}. */
  static String outline(Model model) {
    return ModelState.of(model).spec().layers().stream()
        .map(layer -> layer.kind() + ("+" + layer.activation()).replace("+NONE", ""))
        .collect(Collectors.joining(" "));
  }
}
