package dev.synapt.processor.emit.java;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.Declaration;
import dev.synapt.processor.emit.GeneratedFile;
import dev.synapt.processor.graph.Parameter;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.plan.layout.Packing;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import javax.lang.model.element.Modifier;

/** Writes the class that users name: its header, its factories and its layer methods. */
public final class ModelWriter {
  /** The version of what generated code and the runtime expect of each other. */
  private static final int CONTRACT = 2;

  private static final ClassName BLUEPRINT = ClassName.get("dev.synapt.internal", "Blueprint");
  private static final ClassName MODELS = BLUEPRINT.peerClass("Models");

  private final Declaration net;
  private final Function<Parameter, Packing> packings;
  private final CodeBlock.Builder resources = CodeBlock.builder();
  private final ClassName declared;
  private final ClassName impl;
  private final TypeSpec.Builder type;

  /** Starts the class of a network whose parameters are packed so. */
  public ModelWriter(Declaration net, Function<Parameter, Packing> packings) {
    this.net = net;
    this.packings = packings;
    List<String> names = net.simpleNames();
    declared =
        ClassName.get(
            net.packageName(), names.get(0), names.subList(1, names.size()).toArray(String[]::new));
    impl = ClassName.get(net.packageName(), net.implName());
    type =
        TypeSpec.classBuilder(impl)
            .addJavadoc("The network {@link $T}, compiled for exactly these shapes.\n", declared)
            .superclass(BLUEPRINT.peerClass("GeneratedModel"))
            .addSuperinterface(declared);
    if (net.isPublic()) {
      type.addModifiers(Modifier.PUBLIC);
    }
    type.addModifiers(Modifier.FINAL);
    if (!net.suppressed().isEmpty()) {
      AnnotationSpec.Builder quiet = AnnotationSpec.builder(SuppressWarnings.class);
      net.suppressed().forEach(warning -> quiet.addMember("value", "$S", warning));
      type.addAnnotation(quiet.build());
    }
  }

  /** Adds a paragraph to its Javadoc. */
  public ModelWriter comment(String text) {
    type.addJavadoc("\n$L", text);
    return this;
  }

  /** Adds the passes of a tiny network, which serve both back ends on the CPU. */
  public void straightLine(Graph layers, boolean vectorApi) {
    String name = nested("Passes");
    comment(
        "<p>It is small enough to be written out value by value, on the vector and the portable back end alike.\n");
    type.addType(StraightLineWriter.write(name, layers));
    backend("portable", name);
    if (vectorApi) {
      backend("vector", name);
    }
  }

  /** Names the class with a back end's kernels, by the method of the blueprint that takes it. */
  public void backend(String method, String className) {
    resources.addStatement("net.$L(() -> new $L())", method, className);
  }

  /** Names the resource with the kernels' constants. */
  public void constants(String resource) {
    resources.addStatement("net.constants($T.class::getResourceAsStream, $S)", impl, resource);
  }

  /** The file. */
  public GeneratedFile write() {
    type.addMethod(
        MethodSpec.constructorBuilder()
            .addModifiers(Modifier.PRIVATE)
            .addStatement("super($L.BLUEPRINT)", nested("Structure"))
            .build());
    factory(
        "create",
        "A model with initial weights drawn from the seed.",
        ParameterSpec.builder(long.class, "seed").build());
    factory(
        "load",
        "The model in a safetensors file.",
        ParameterSpec.builder(Path.class, "file").build());
    factory(
        "load",
        "The model in a stream of safetensors, which is left open.",
        ParameterSpec.builder(InputStream.class, "stream").build());
    if (net.pretrained() != null) {
      type.addMethod(
          factory("pretrained", "The model with the weights of its ONNX file.")
              .addStatement(
                  "return $T.pretrained(new $T(), $T.class.getResourceAsStream($S), $S)",
                  MODELS,
                  impl,
                  impl,
                  net.pretrained(),
                  net.pretrained())
              .build());
      TypedRun.add(type, net.network(), declared, impl.nestedClass(nested("Outputs")));
    }
    Accessors.add(type, net.layerMethods());
    return Source.file(net.packageName(), type.addType(structure()).build());
  }

  private void factory(String name, String comment, ParameterSpec parameter) {
    type.addMethod(
        factory(name, comment)
            .addParameter(parameter)
            .addStatement("return $T.$L(new $T(), $N)", MODELS, name, impl, parameter)
            .build());
  }

  private MethodSpec.Builder factory(String name, String comment) {
    return MethodSpec.methodBuilder(name)
        .addJavadoc(comment + "\n")
        .addModifiers(Modifier.PUBLIC, Modifier.STATIC)
        .returns(declared);
  }

  /** A class of its own, so that its names cannot meet those of the user's layers. */
  private TypeSpec structure() {
    TypeSpec.Builder structure =
        TypeSpec.classBuilder(nested("Structure"))
            .addJavadoc(
                "What model files, optimisers and reports need to know. No pass reads it.\n")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
            .addField(
                FieldSpec.builder(BLUEPRINT, "BLUEPRINT", Modifier.STATIC, Modifier.FINAL)
                    .initializer(
                        "new $T($L, $T.class, $LL, $L::describe)",
                        BLUEPRINT,
                        CONTRACT,
                        declared,
                        net.fingerprint(),
                        nested("Structure"))
                    .build())
            .addMethod(MethodSpec.constructorBuilder().addModifiers(Modifier.PRIVATE).build());
    ParameterSpec parameter =
        ParameterSpec.builder(BLUEPRINT.nestedClass("Builder"), "net").build();
    String calls =
        new Parts(structure, "describe", Modifier.STATIC)
            .join(Description.of(net, packings), List.of(parameter));
    return structure
        .addMethod(
            MethodSpec.methodBuilder("describe")
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                .addParameter(parameter)
                .addCode(Source.code(calls))
                .addCode(resources.build())
                .build())
        .build();
  }

  /** The name of a nested type, which must not hide the interface. */
  private String nested(String name) {
    return net.simpleNames().get(0).equals(name) ? "Net" + name : name;
  }
}
