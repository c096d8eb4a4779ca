package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.graph.Network.Port;
import dev.synapt.processor.graph.Size;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Modifier;

/** Writes the two forms of {@code run} that have a parameter for each port. */
final class TypedRun {
  /** A method takes at most 255 parameters. */
  private static final int MOST_PARAMETERS = 250;

  private static final ClassName TENSOR = ClassName.get("dev.synapt", "Tensor");
  private static final ClassName CALLS = ClassName.get("dev.synapt.internal", "Calls");
  private static final ClassName CALL = ClassName.get(Source.ENGINE, "Call");

  /** The locals here, the packages that a clash may spell out, and what a record may not hold. */
  private static final Set<String> RESERVED =
      Set.of(
          "model",
          "samples",
          "calls",
          "call",
          "results",
          "dev",
          "java",
          "clone",
          "finalize",
          "getClass",
          "hashCode",
          "notify",
          "notifyAll",
          "toString",
          "wait");

  private final Network network;
  private final ClassName declared;
  private final Set<String> taken = new HashSet<>();
  private final List<String> inputs;
  private final List<String> outputs;

  private TypedRun(Network network, ClassName declared) {
    this.network = network;
    this.declared = declared;
    network.lengths().forEach(length -> taken.add(length.name()));
    outputs = network.outputs().stream().map(this::identifier).toList();
    inputs = network.inputs().stream().map(this::identifier).toList();
  }

  /** Adds them, and the record of the outputs with that name, unless there are too many ports. */
  static void add(TypeSpec.Builder type, Network network, ClassName declared, ClassName record) {
    if (network.inputs().size() + network.outputs().size() + network.lengths().size()
        <= MOST_PARAMETERS) {
      TypedRun run = new TypedRun(network, declared);
      type.addMethod(run.allocating(record)).addMethod(run.filling()).addType(run.outputs(record));
    }
  }

  private String identifier(Port port) {
    String name = Names.camelCase(port.name());
    return Names.unique(
        RESERVED.contains(name) || SourceVersion.isKeyword(name) ? name + "Values" : name, taken);
  }

  private MethodSpec allocating(ClassName record) {
    return begin("Runs the model on arrays in row-major order, and returns new outputs.")
        .returns(record)
        .addStatement("$T[] results = calls.run(call)", TENSOR)
        .addStatement(
            "return new $T($L)",
            record,
            IntStream.range(0, outputs.size())
                .mapToObj(i -> CodeBlock.of("results[$L]", i))
                .collect(CodeBlock.joining(", ")))
        .build();
  }

  private MethodSpec filling() {
    MethodSpec.Builder method =
        begin(
            "The same into given arrays, allocating nothing. Any array may be longer than its values.");
    arrays(method, "outputs", network.outputs(), outputs);
    return method.addStatement("calls.runInto(call)").build();
  }

  private MethodSpec.Builder begin(String comment) {
    MethodSpec.Builder method =
        MethodSpec.methodBuilder("run")
            .addJavadoc("$L\n\n@param model a model from this class\n", comment)
            .addModifiers(Modifier.PUBLIC, Modifier.STATIC)
            .addParameter(declared, "model")
            .addStatement("$1T calls = $1T.of(model)", CALLS)
            .addStatement("$T call = calls.begin()", CALL);
    if (takesSamples()) {
      method
          .addJavadoc("@param samples the size of the batch\n")
          .addParameter(int.class, "samples")
          .addStatement("call.samples = samples");
    }
    List<Size.Symbol> lengths = network.lengths();
    for (int i = 0; i < lengths.size(); i++) {
      Size.Symbol length = lengths.get(i);
      method
          .addJavadoc("@param $L from $L to $L\n", length, length.least(), length.most())
          .addParameter(int.class, length.name())
          .addStatement("call.sizes[$L] = $L", i, length);
    }
    arrays(method, "inputs", network.inputs(), inputs);
    return method;
  }

  private void arrays(
      MethodSpec.Builder method, String field, List<Port> ports, List<String> names) {
    for (int i = 0; i < ports.size(); i++) {
      method
          .addJavadoc("@param $L $L\n", names.get(i), describe(ports.get(i)))
          .addParameter(
              ports.get(i).value().type().isReal() ? float[].class : long[].class, names.get(i))
          .addStatement("call.$L[$L] = $L", field, i, names.get(i));
    }
  }

  private TypeSpec outputs(ClassName record) {
    TypeSpec.Builder type =
        TypeSpec.recordBuilder(record)
            .addModifiers(Modifier.PUBLIC)
            .addJavadoc("What {@code run} gives.\n\n");
    MethodSpec.Builder components = MethodSpec.constructorBuilder();
    for (int i = 0; i < outputs.size(); i++) {
      type.addJavadoc("@param $L $L\n", outputs.get(i), describe(network.outputs().get(i)));
      components.addParameter(TENSOR, outputs.get(i));
    }
    return type.recordConstructor(components.build()).build();
  }

  private boolean takesSamples() {
    return network.batch().free() && network.batch().fixed() == 0;
  }

  private String describe(Port port) {
    List<Size> shape = new ArrayList<>(port.value().shape());
    if (port.batchAxis() >= 0) {
      Size samples =
          takesSamples()
              ? Size.symbol("samples", 0, Integer.MAX_VALUE)
              : Size.of(network.batch().fixed());
      shape.set(port.batchAxis(), shape.get(port.batchAxis()).times(samples));
    }
    return Names.comment(port.name())
        + ", "
        + (port.value().type().isReal() ? "float" : "long")
        + shape;
  }
}
