package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.NameAllocator;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.LayerMethod;
import dev.synapt.processor.emit.LayerMethod.Block;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.lang.model.element.Modifier;

/** Implements the methods that give layers and blocks. Each kind of block gets one nested class. */
final class Accessors {
  private static final ClassName LAYER = ClassName.get("dev.synapt", "Layer");

  private final TypeSpec.Builder model;
  private final Map<Block, String> classes = new HashMap<>();
  private final NameAllocator names = new NameAllocator();

  private Accessors(TypeSpec.Builder model) {
    this.model = model;
  }

  /** Adds a network's methods to its class. */
  static void add(TypeSpec.Builder model, List<LayerMethod> methods) {
    new Accessors(model).implement(model, methods, "layers()");
  }

  private void implement(TypeSpec.Builder type, List<LayerMethod> methods, String layers) {
    int first = 0;
    for (LayerMethod method : methods) {
      Block block = method.block();
      TypeName returned = block == null ? LAYER : declared(block);
      CodeBlock value;
      if (block == null) {
        value = CodeBlock.of("$L.get($L)", layers, first);
      } else if (method.repeats() == 0) {
        value =
            CodeBlock.of(
                "new $L($L.subList($L, $L))", classOf(block), layers, first, first + block.size());
      } else {
        value =
            CodeBlock.of(
                "$1T.range(0, $2L)\n.<$3T>mapToObj(i -> new $4L($5L.subList($6L + $7L * i, $8L + $7L * i)))\n.toList()",
                IntStream.class,
                method.repeats(),
                returned,
                classOf(block),
                layers,
                first,
                block.size(),
                first + block.size());
        returned = listOf(returned);
      }
      type.addMethod(
          MethodSpec.methodBuilder(method.name())
              .addAnnotation(Override.class)
              .addModifiers(Modifier.PUBLIC)
              .returns(returned)
              .addStatement("return $L", value)
              .build());
      first += method.size();
    }
  }

  private String classOf(Block block) {
    String name = classes.get(block);
    if (name == null) {
      ClassName declared = declared(block);
      name = names.newName(declared.simpleName() + "Layers");
      classes.put(block, name);
      TypeSpec.Builder type =
          TypeSpec.classBuilder(name)
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
              .addSuperinterface(declared)
              .addField(listOf(LAYER), "layers", Modifier.PRIVATE, Modifier.FINAL)
              .addMethod(
                  MethodSpec.constructorBuilder()
                      .addParameter(listOf(LAYER), "layers")
                      .addStatement("this.layers = layers")
                      .build());
      implement(type, block.methods(), "layers");
      // The class inherits a block that stands in its interface, which hides an import of that
      // name.
      model.addType(type.build()).alwaysQualify(declared.simpleName());
    }
    return name;
  }

  private static ClassName declared(Block block) {
    List<String> path = block.simpleNames();
    return ClassName.get(
        block.packageName(), path.get(0), path.subList(1, path.size()).toArray(String[]::new));
  }

  private static TypeName listOf(TypeName item) {
    return ParameterizedTypeName.get(ClassName.get(List.class), item);
  }
}
