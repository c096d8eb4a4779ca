package dev.synapt.processor.emit.java;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.GeneratedFile;
import dev.synapt.processor.graph.Declaration;
import dev.synapt.processor.graph.Graph;
import dev.synapt.processor.graph.Node;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import javax.lang.model.element.Modifier;

/** Writes the class that users name: its header, its factories and its layer methods. */
public final class ModelWriter {
  /** The version of what generated code and the runtime expect of each other. */
  private static final int CONTRACT = 1;

  private static final ClassName BLUEPRINT = ClassName.get("dev.synapt.internal", "Blueprint");
  private static final ClassName MODELS = BLUEPRINT.peerClass("Models");

  private final Declaration net;
  private final ClassName declared;
  private final ClassName impl;
  private final TypeSpec.Builder type;

  /** Starts the class, with {@code tables} in its Javadoc. */
  public ModelWriter(Declaration net, String tables) {
    this.net = net;
    List<String> names = net.simpleNames();
    declared =
        ClassName.get(
            net.packageName(), names.get(0), names.subList(1, names.size()).toArray(String[]::new));
    impl = ClassName.get(net.packageName(), net.implName());
    type =
        TypeSpec.classBuilder(impl)
            .addJavadoc(
                "The network {@link $T}, compiled for exactly these shapes.\n\n$L",
                declared,
                tables)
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

  /** Adds the members of a tiny network, whose passes stand in this class. */
  public ModelWriter straightLine() {
    type.addType(StraightLineWriter.write(net.graph()));
    return this;
  }

  /**
   * The file.
   *
   * @param portable the class with the portable kernels, as this class names it
   * @param vector the same for the vector back end, or empty if there is none
   * @param openCl the same for OpenCL
   */
  public GeneratedFile write(String portable, String vector, String openCl) {
    type.addMethod(
        MethodSpec.constructorBuilder()
            .addModifiers(Modifier.PRIVATE)
            .addStatement("super(Structure.BLUEPRINT)")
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
    }
    List<String> layers = net.graph().layers().stream().map(Node::name).toList();
    for (String layer : net.layerMethods()) {
      type.addMethod(
          MethodSpec.methodBuilder(layer)
              .addAnnotation(Override.class)
              .addModifiers(Modifier.PUBLIC)
              .returns(ClassName.get("dev.synapt", "Layer"))
              .addStatement("return layers().get($L)", layers.indexOf(layer))
              .build());
    }
    return Source.file(
        net.packageName(), type.addType(structure(portable, vector, openCl)).build());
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
  private TypeSpec structure(String portable, String vector, String openCl) {
    Graph graph = net.graph();
    TypeSpec.Builder structure =
        TypeSpec.classBuilder("Structure")
            .addJavadoc(
                "What model files, optimisers and reports need to know. No pass reads it.\n")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
            .addField(
                FieldSpec.builder(BLUEPRINT, "BLUEPRINT", Modifier.STATIC, Modifier.FINAL)
                    .initializer(
                        "new $T($L, $T.class, $LL, Structure::describe)",
                        BLUEPRINT,
                        CONTRACT,
                        declared,
                        net.fingerprint())
                    .build())
            .addMethod(MethodSpec.constructorBuilder().addModifiers(Modifier.PRIVATE).build());
    ParameterSpec parameter =
        ParameterSpec.builder(BLUEPRINT.nestedClass("Builder"), "net").build();
    MethodSpec.Builder describe =
        MethodSpec.methodBuilder("describe")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
            .addParameter(parameter)
            .addStatement(
                "net.input($L).loss($T.$L)",
                Description.numbers(graph.input().shape().sizes()),
                ClassName.get("dev.synapt.annotation", "Loss"),
                graph.loss())
            .addCode(
                Source.sequence(
                    structure,
                    "describe",
                    List.of(parameter),
                    CodeBlock.of(""),
                    graph.layers().stream().map(node -> Description.of(graph, node)).toList(),
                    Modifier.STATIC))
            .addStatement("net.portable(() -> new $L())", portable);
    if (!vector.isEmpty()) {
      describe.addStatement("net.vector(() -> new $L())", vector);
    }
    if (!openCl.isEmpty()) {
      describe.addStatement("net.openCl(() -> new $L())", openCl);
    }
    return structure.addMethod(describe.build()).build();
  }
}
