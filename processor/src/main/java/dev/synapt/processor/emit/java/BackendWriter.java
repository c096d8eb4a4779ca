package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.JavaFile;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.WildcardTypeName;
import dev.synapt.processor.emit.GeneratedFile;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.layer.Declaration;
import dev.synapt.processor.layer.Op;
import dev.synapt.processor.plan.Plan;
import javax.lang.model.element.Modifier;

/**
 * Writes the class of a CPU back end: a program for prediction, one for training, and their
 * kernels.
 */
public final class BackendWriter {
  private BackendWriter() {}

  /** The back end in plain loops. */
  public static GeneratedFile portable(Declaration net, Plan prediction, Plan training) {
    TypeSpec.Builder type =
        backend(net.implName() + "Portable")
            .addJavadoc(
                "The passes and kernels of {@link $L} in plain Java. Values lie channels last.\n",
                net.implName());
    return Source.file(
        net.packageName(), programs(type, net, prediction, training, Dialect.PORTABLE));
  }

  /** The back end on the Vector API. */
  public static GeneratedFile vector(Declaration net, Plan prediction, Plan training) {
    ClassName vector = Source.FLOAT_VECTOR;
    TypeSpec.Builder builder =
        backend(net.implName() + "Vector")
            .addJavadoc(
                "The passes and kernels of {@link $L} on the Vector API. Values lie channels last, padded\n",
                net.implName())
            .addJavadoc(
                "to a multiple of 16 channels, so that every width up to 512 bits works without masks.\n")
            .addField(
                constant(
                        ParameterizedTypeName.get(
                            vector.peerClass("VectorSpecies"), ClassName.get(Float.class)),
                        "F")
                    .initializer(
                        "$1T.SPECIES_PREFERRED.length() > 16 ? $1T.SPECIES_512 : $1T.SPECIES_PREFERRED",
                        vector)
                    .build())
            .addField(
                constant(
                        ParameterizedTypeName.get(
                            ClassName.get(Class.class), WildcardTypeName.subtypeOf(vector)),
                        "V")
                    .addJavadoc(
                        "The class of all vectors here. A cast to it costs nothing, and spares the JIT a guess that\n")
                    .addJavadoc("other code's vectors in the same JVM would spoil.\n")
                    .initializer("zero(F).getClass()")
                    .build())
            .addField(constant(TypeName.INT, "LANES").initializer("F.length()").build())
            .addField(
                constant(TypeName.BOOLEAN, "MANY_REGISTERS")
                    .addJavadoc(
                        "Whether there are 32 vector registers rather than 16, and so room for larger tiles.\n")
                    .initializer(
                        "$T.hasManyRegisters(LANES)", ClassName.get(Source.ENGINE, "Machine"))
                    .build());
    if (net.graph().layers().stream().anyMatch(node -> node.op() instanceof Op.Dropout)) {
      builder.addField(
          constant(Source.INT_VECTOR, "LANE_NUMBERS")
              .initializer("$T.zero(F.withLanes(int.class)).addIndex(1)", Source.INT_VECTOR)
              .build());
    }
    TypeSpec type = programs(builder, net, prediction, training, Dialect.VECTOR);
    return Source.file(
        JavaFile.builder(net.packageName(), type)
            .addStaticImport(vector, "broadcast", "fromArray", "zero"),
        type);
  }

  /** A class that implements the runtime's {@code Kernels} with two nested programs. */
  static TypeSpec.Builder backend(String name) {
    TypeSpec.Builder type =
        TypeSpec.classBuilder(name).addModifiers(Modifier.FINAL).addSuperinterface(Source.KERNELS);
    for (String purpose : new String[] {"prediction", "training"}) {
      type.addMethod(
          MethodSpec.methodBuilder(purpose)
              .addAnnotation(Override.class)
              .addModifiers(Modifier.PUBLIC)
              .returns(Source.PROGRAM)
              .addStatement("return new $L()", Names.capitalised(purpose))
              .build());
    }
    return type;
  }

  static TypeSpec.Builder program(String name, String comment) {
    return TypeSpec.classBuilder(name)
        .addJavadoc(comment + "\n")
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
        .superclass(Source.PROGRAM);
  }

  private static TypeSpec programs(
      TypeSpec.Builder type, Declaration net, Plan prediction, Plan training, Dialect dialect) {
    Names names = new Names(net.graph());
    KernelLibrary library = new KernelLibrary(names, dialect);
    return type.addType(
            ProgramWriter.write(
                program(
                    "Prediction",
                    "Forward only. Buffers with the same number take turns in one array."),
                net.graph(),
                prediction,
                names,
                library))
        .addType(
            ProgramWriter.write(
                program(
                    "Training",
                    "Keeps each layer's output. A layer's dOut is the loss's derivative before its activation."),
                net.graph(),
                training,
                names,
                library))
        .addTypes(library.classes())
        .build();
  }

  private static FieldSpec.Builder constant(TypeName type, String name) {
    return FieldSpec.builder(type, name, Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL);
  }
}
