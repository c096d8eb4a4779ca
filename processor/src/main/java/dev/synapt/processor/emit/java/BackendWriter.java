package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.WildcardTypeName;
import dev.synapt.processor.emit.Declaration;
import dev.synapt.processor.emit.GeneratedFile;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.ir.Plan;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * Writes the class of a CPU back end: a program for prediction, one for training, and their
 * kernels.
 */
public final class BackendWriter {
  private BackendWriter() {}

  /** The back end in plain loops. */
  public static GeneratedFile portable(
      String name, Declaration net, Plan prediction, @Nullable Plan training) {
    TypeSpec.Builder type = backend(name, net, "in plain Java");
    programs(type, net, prediction, training, Dialect.PORTABLE);
    return Source.file(net.packageName(), type.build());
  }

  /** The back end on the Vector API. */
  public static GeneratedFile vector(
      String name, Declaration net, Plan prediction, @Nullable Plan training) {
    ClassName vector = Source.FLOAT_VECTOR;
    TypeSpec.Builder builder =
        backend(name, net, "on the Vector API")
            .addJavadoc(
                "A call of {@code Run.x} leads to {@code Loops.x}. The classes after those only shorten the JVM's warm-up.\n")
            .addJavadoc(
                "\n<p>The innermost axis is padded to a multiple of 16, so that every width up to 512 bits works without masks.\n")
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
    KernelLibrary library = programs(builder, net, prediction, training, Dialect.VECTOR);
    if (library.uses("LANE_NUMBERS")) {
      builder.addField(
          constant(Source.INT_VECTOR, "LANE_NUMBERS")
              .initializer("$T.zero(F.withLanes(int.class)).addIndex(1)", Source.INT_VECTOR)
              .build());
      builder.addField(
          constant(
                  ParameterizedTypeName.get(
                      ClassName.get(Class.class), WildcardTypeName.subtypeOf(Source.INT_VECTOR)),
                  "I")
              .addJavadoc("What {@code V} is to floats.\n")
              .initializer("LANE_NUMBERS.getClass()")
              .build());
    }
    if (library.uses("LANE_FLOATS")) {
      builder.addField(constant(vector, "LANE_FLOATS").initializer("zero(F).addIndex(1)").build());
    }
    return Source.file(net.packageName(), builder.build(), true);
  }

  /** A class that implements the runtime's {@code Kernels}. */
  private static TypeSpec.Builder backend(String name, Declaration net, String how) {
    return TypeSpec.classBuilder(name)
        .addJavadoc(
            "The passes and kernels of the network {@code $L}, $L.\n\n", net.interfaceName(), how)
        .addJavadoc(
            "<p>Start at {@code Prediction.forward}, which lists the layers in order. Each of its calls leads to a\n")
        .addJavadoc(
            "step's outer loops in {@code Steps}, and those to the arithmetic in {@code Loops}.\n")
        .addModifiers(Modifier.FINAL)
        .addSuperinterface(Source.KERNELS);
  }

  private static TypeSpec.Builder program(
      TypeSpec.Builder backend, String purpose, String comment) {
    backend.addMethod(
        MethodSpec.methodBuilder(purpose)
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PUBLIC)
            .returns(Source.PROGRAM)
            .addStatement("return new $L()", Names.capitalised(purpose))
            .build());
    return TypeSpec.classBuilder(Names.capitalised(purpose))
        .addJavadoc(comment + "\n")
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
        .superclass(Source.PROGRAM);
  }

  private static KernelLibrary programs(
      TypeSpec.Builder type,
      Declaration net,
      Plan prediction,
      @Nullable Plan training,
      Dialect dialect) {
    Network network = net.network();
    Names names = new Names(network);
    KernelLibrary library = new KernelLibrary(names, dialect, prediction, training);
    String forward = "Forward only. Buffers with the same number take turns in one array.";
    type.addType(
        ProgramWriter.write(
            program(type, "prediction", forward), network, prediction, names, library));
    if (training != null) {
      String back = "Keeps each layer's output, and goes back from the loss if there is one.";
      type.addType(
          ProgramWriter.write(program(type, "training", back), network, training, names, library));
    }
    library.addTo(type);
    return library;
  }

  private static FieldSpec.Builder constant(TypeName type, String name) {
    return FieldSpec.builder(type, name, Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL);
  }
}
