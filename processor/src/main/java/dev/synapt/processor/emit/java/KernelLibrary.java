package dev.synapt.processor.emit.java;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.tiling.Division;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * The kernels of one back end. Steps that print the same share a method, and so do leaves of one
 * form, which saves time in javac and in the JIT. What only training needs lies in classes of its
 * own, which a JVM that only predicts never loads.
 */
final class KernelLibrary {
  private static final String TRAINING = "Training";
  private static final int LAYERS_NAMED = 6;

  private final Network network;
  private final Names names;
  private final Dialect dialect;
  private final @Nullable Plan shared;
  private final Set<String> taken = new HashSet<>();
  private final List<Nest> nests = new ArrayList<>();
  private final Set<Nest> predicting = new HashSet<>();
  private final Map<String, LeafMethod> leafMethods = new LinkedHashMap<>();
  private final Map<Step, Method> methods = new IdentityHashMap<>();
  private final Map<String, TypeSpec.Builder> classes = new LinkedHashMap<>();
  private final StringBuilder code = new StringBuilder();

  /** A method, and what it takes after its kernel's buffers. */
  record Method(String name, List<String> arguments) {}

  KernelLibrary(
      Network network, Names names, Dialect dialect, Plan prediction, @Nullable Plan training) {
    this.network = network;
    this.names = names;
    this.dialect = dialect;
    shared = Division.pays(prediction) ? prediction : null;
    prediction
        .passes()
        .forEach(
            (pass, stages) ->
                stages.stream()
                    .flatMap(stage -> stage.steps().stream())
                    .forEach(step -> add(step, shared != null && pass == Plan.Pass.FORWARD)));
    predicting.addAll(nests);
    if (training != null) {
      training.steps().forEach(step -> add(step, false));
    }
    shareLeaves();
    writeSteps();
    leafMethods.values().forEach(this::writeLeaf);
  }

  /** Whether several threads may run that plan's forward pass together. */
  boolean isShared(Plan plan) {
    return plan.equals(shared);
  }

  /** The method that does a step. */
  Method method(Step step) {
    return Objects.requireNonNull(methods.get(step));
  }

  List<TypeSpec> classes() {
    return classes.values().stream().map(TypeSpec.Builder::build).toList();
  }

  /** Whether a leaf names that constant. */
  boolean uses(String constant) {
    return code.indexOf(constant) >= 0;
  }

  private void add(Step step, boolean shared) {
    Nest nest = new Nest(step, shared);
    if (step.kernel() instanceof Contraction product) {
      ContractionPrinter.print(product, nest, dialect);
    } else {
      SweepPrinter.print((Sweep) step.kernel(), nest);
    }
    nests.add(nest);
  }

  private void shareLeaves() {
    Map<String, List<Leaf>> forms = new LinkedHashMap<>();
    Set<String> predicted = new HashSet<>();
    for (Nest nest : nests) {
      for (Leaf leaf : nest.leaves()) {
        forms.computeIfAbsent(leaf.form, key -> new ArrayList<>()).add(leaf);
        if (predicting.contains(nest)) {
          predicted.add(leaf.form);
        }
      }
    }
    forms.forEach(
        (form, leaves) -> {
          boolean alike = leaves.stream().allMatch(leaf -> leaf.name.equals(leaves.get(0).name));
          String name = Names.unique(alike ? leaves.get(0).name : "sharedLoop", taken);
          String owner = (predicted.contains(form) ? "" : TRAINING) + "Loops";
          leafMethods.put(form, new LeafMethod(owner, name, leaves, false));
        });
  }

  private void writeSteps() {
    Map<Routine, List<Nest>> routines = new LinkedHashMap<>();
    for (Nest nest : nests) {
      Routine routine = nest.print(leaf -> Objects.requireNonNull(leafMethods.get(leaf.form)));
      routines.computeIfAbsent(routine, key -> new ArrayList<>()).add(nest);
    }
    Map<String, String> kinds = new HashMap<>();
    network.layers().forEach(layer -> kinds.put(layer.name(), layer.kind()));
    routines.forEach(
        (routine, users) -> {
          Nest first = users.get(0);
          List<String> layers = users.stream().map(nest -> nest.step.layer()).distinct().toList();
          List<String> sorts =
              layers.stream().map(layer -> kinds.getOrDefault(layer, "")).distinct().toList();
          String subject =
              layers.size() == 1
                  ? names.stem(layers.get(0))
                  : sorts.size() == 1 && !sorts.get(0).isEmpty() ? "any " + sorts.get(0) : "shared";
          String name =
              Names.unique(Names.camelCase(subject) + Names.capitalised(first.step.name()), taken);
          String owner = (predicting.contains(first) ? "" : TRAINING) + "Steps";
          type(owner, "The outer loops of each step. Steps of equal shapes share a method.")
              .addMethod(routine.method(name, comment(users, layers)));
          users.forEach(
              nest -> methods.put(nest.step, new Method(owner + "." + name, routine.numbers())));
        });
  }

  private static String comment(List<Nest> users, List<String> layers) {
    Nest first = users.get(0);
    String formulas =
        users.stream()
            .map(nest -> Names.prose(nest.step.formula()))
            .distinct()
            .limit(LAYERS_NAMED)
            .collect(Collectors.joining("; "));
    StringBuilder text = new StringBuilder(formulas).append('.');
    if (layers.size() > 1) {
      text.append(
          layers.stream()
              .limit(LAYERS_NAMED)
              .map(Names::comment)
              .collect(Collectors.joining(", ", " For ", "")));
      text.append(
          layers.size() > LAYERS_NAMED ? " and " + (layers.size() - LAYERS_NAMED) + " more." : ".");
    }
    text.append('\n');
    first.arrays.forEach(
        (buffer, name) -> {
          if (!buffer.layout().isEmpty()) {
            text.append("\n@param ").append(name).append(' ').append(Names.prose(buffer.layout()));
          }
        });
    return text.toString().stripTrailing();
  }

  private void writeLeaf(LeafMethod leaf) {
    Routine routine = leaf.print(dialect);
    code.append(routine.body());
    type(leaf.owner, "The innermost loops. Each starts at the place xAt in an array x.")
        .addMethod(routine.method(leaf.name, leaf.comment()));
  }

  private TypeSpec.Builder type(String name, String comment) {
    return classes.computeIfAbsent(
        name,
        key ->
            TypeSpec.classBuilder(name)
                .addJavadoc(
                    "$L$L\n",
                    comment,
                    name.startsWith(TRAINING) ? " Only training needs these." : "")
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
                .addMethod(MethodSpec.constructorBuilder().addModifiers(Modifier.PRIVATE).build()));
  }
}
