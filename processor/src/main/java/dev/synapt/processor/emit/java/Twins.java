package dev.synapt.processor.emit.java;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.emit.text.Names;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;

/**
 * Gives each vector loop a scalar twin, and writes what the runtime's {@code Warmup} needs to
 * change from one to the other. Twins keep no literal on which they differ, so that a few serve a
 * network.
 */
final class Twins {
  private static final ClassName WARMUP = ClassName.get(Source.ENGINE, "Warmup");
  private static final int CASES_IN_A_METHOD = 40;

  private final Map<LeafMethod, Leaf> leaves = new LinkedHashMap<>();
  private final Map<String, LeafMethod> methods = new LinkedHashMap<>();
  private final List<String> rehearsals = new ArrayList<>();

  /** The twins of those vector loops. */
  Twins(List<LeafMethod> loops) {
    Set<String> taken = new HashSet<>();
    Map<String, List<LeafMethod>> forms = new LinkedHashMap<>();
    for (LeafMethod loop : loops) {
      Leaf twin = loop.twin();
      leaves.put(loop, twin);
      forms.computeIfAbsent(twin.form, key -> new ArrayList<>()).add(loop);
    }
    forms.forEach(
        (form, alike) -> {
          List<Leaf> twins = alike.stream().map(this::leaf).toList();
          String owner = alike.get(0).owner.replace("Loops", "Twins");
          methods.put(
              form,
              new LeafMethod(
                  owner, Names.unique(Wording.verb(twins) + "Twin", taken), twins, false));
        });
  }

  /** The class of the method that runs a loop or its twin. */
  static String chooser(LeafMethod loop) {
    return loop.owner.replace("Loops", "Run");
  }

  List<LeafMethod> methods() {
    return List.copyOf(methods.values());
  }

  /**
   * The body of the method that runs a loop or its twin, and has the same parameters as the loop.
   */
  String choice(LeafMethod loop) {
    int number = rehearsals.size();
    List<String> standIns = new ArrayList<>();
    loop.first.buffers.forEach(buffer -> standIns.add(buffer.whole() ? "longs" : "floats"));
    List<String> all = new ArrayList<>(loop.arrays);
    StringBuilder numbers = new StringBuilder();
    for (int i = 0; i < loop.numbers.size(); i++) {
      LeafMethod.Number parameter = loop.numbers.get(i);
      String most = loop.rehearsalLimit(parameter);
      standIns.add(most.isEmpty() ? "n[" + i + "]" : "Math.min(n[" + i + "], " + most + ")");
      all.add(parameter.name());
      numbers.append(", ").append(parameter.name());
    }
    rehearsals.add(loop.qualifiedName() + "(" + String.join(", ", standIns) + ");");

    Leaf leaf = leaf(loop);
    LeafMethod twin = Objects.requireNonNull(methods.get(leaf.form));
    String twinNumbers =
        twin.numbers.stream()
            .map(parameter -> ", " + leaf.holes.get(parameter.hole()).value())
            .collect(Collectors.joining());
    return new Lines()
        .open("if (WARMUP.isDone(" + number + "))")
        .add(loop.qualifiedName() + "(" + String.join(", ", all) + ");")
        .add("return;")
        .close()
        .open("if (WARMUP.isDue(" + number + ", " + loop.operations() + "))")
        .add(
            "WARMUP.add("
                + number
                + ", new Object[] {"
                + String.join(", ", loop.arrays)
                + "}"
                + numbers
                + ");")
        .close()
        .add(twin.qualifiedName() + "(" + String.join(", ", leaf.arrays) + twinNumbers + ");")
        .toString();
  }

  /** Adds the field {@code WARMUP} and its class, once every {@link #choice} has been printed. */
  void addWarmup(TypeSpec.Builder backend) {
    if (rehearsals.isEmpty()) {
      return;
    }
    TypeSpec.Builder type =
        TypeSpec.classBuilder("Rehearsal")
            .addJavadoc(
                "Short calls of the vector loops, by which a daemon has the JIT compile them.\n")
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
            .superclass(WARMUP)
            .addMethod(
                MethodSpec.constructorBuilder()
                    .addStatement("super($L)", rehearsals.size())
                    .build());
    MethodSpec head =
        MethodSpec.methodBuilder("rehearse")
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PROTECTED)
            .addParameter(int.class, "loop")
            .addParameter(float[].class, "floats")
            .addParameter(long[].class, "longs")
            .addParameter(int[].class, "n")
            .build();
    Cases.add(type, head, rehearsals, CASES_IN_A_METHOD, "noSuchLoop(loop)");
    backend
        .addField(
            FieldSpec.builder(WARMUP, "WARMUP", Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
                .addJavadoc(
                    "Knows which vector loops the JIT has compiled. Until then a scalar twin gives the same bits.\n")
                .initializer("new Rehearsal()")
                .build())
        .addType(type.build());
  }

  private Leaf leaf(LeafMethod loop) {
    return Objects.requireNonNull(leaves.get(loop));
  }
}
