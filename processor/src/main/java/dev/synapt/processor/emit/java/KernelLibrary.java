package dev.synapt.processor.emit.java;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import dev.synapt.processor.emit.text.Names;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Plan;
import dev.synapt.processor.ir.Plan.Step;
import dev.synapt.processor.ir.Sweep;
import dev.synapt.processor.plan.tiling.Division;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * The kernels of one back end. Steps that print the same share a method, and so do leaves of one
 * form, which saves time in javac and in the JIT. What only training needs lies in classes of its
 * own, which a JVM that only predicts never loads.
 */
final class KernelLibrary {
  private static final String TRAINING = "Training";

  private final Names names;
  private final Dialect dialect;
  private final @Nullable Plan shared;
  private final Twins twins;

  private final List<Nest> nests = new ArrayList<>();
  private final Set<Nest> predicting = new HashSet<>();
  private final Map<String, LeafMethod> leafMethods = new LinkedHashMap<>();
  private final Map<Step, Method> methods = new IdentityHashMap<>();
  private final Map<String, TypeSpec.Builder> classes = new LinkedHashMap<>();
  private final StringBuilder code = new StringBuilder();

  /** A method, what it takes after its kernel's buffers, and what it computes for one step. */
  record Method(String name, List<String> arguments, String formula) {}

  KernelLibrary(Names names, Dialect dialect, Plan prediction, @Nullable Plan training) {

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
    twins = new Twins(leafMethods.values().stream().filter(leaf -> hasTwin(leaf.first)).toList());
    leafMethods.values().forEach(this::writeLeaf);
    leafMethods.values().stream().filter(leaf -> hasTwin(leaf.first)).forEach(this::writeChoice);
    for (LeafMethod twin : twins.methods()) {
      type(
              twin.owner,
              "Scalar code that rounds as the vector loops do, and runs until the JIT has compiled those.")
          .addMethod(twin.print(Dialect.EXACT).method(twin.name, twin.comment()));
    }
  }

  /** Whether several threads may run that plan's forward pass together. */
  boolean isShared(Plan plan) {
    return plan.equals(shared);
  }

  /** The method that does a step. */
  Method method(Step step) {
    return Objects.requireNonNull(methods.get(step));
  }

  /** Adds its classes to that of the back end. */
  void addTo(TypeSpec.Builder backend) {
    classes.values().forEach(type -> backend.addType(type.build()));
    twins.addWarmup(backend);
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
    Set<String> taken = new HashSet<>();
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
          List<Step> steps = leaves.stream().map(leaf -> leaf.step).toList();
          String name = Names.unique(Wording.method(Wording.verb(leaves), "", steps, names), taken);
          String owner = (predicted.contains(form) ? "" : TRAINING) + "Loops";
          leafMethods.put(form, new LeafMethod(owner, name, leaves, hasTwin(leaves.get(0))));
        });
  }

  private void writeSteps() {
    Map<Routine, List<Nest>> routines = new LinkedHashMap<>();
    for (Nest nest : nests) {
      Routine routine = nest.print(leaf -> Objects.requireNonNull(leafMethods.get(leaf.form)));
      routines.computeIfAbsent(routine, key -> new ArrayList<>()).add(nest);
    }
    Set<String> taken = new HashSet<>();
    routines.forEach(
        (routine, users) -> {
          Nest first = users.get(0);
          String name = Names.unique(Wording.method(users, names), taken);
          String owner = (predicting.contains(first) ? "" : TRAINING) + "Steps";
          type(owner, "The outer loops of each step. Steps of equal shapes share a method.")
              .addMethod(routine.method(name, Wording.describe(users)));
          users.forEach(
              nest ->
                  methods.put(
                      nest.step, new Method(owner + "." + name, routine.numbers(), nest.formula)));
        });
  }

  private boolean hasTwin(Leaf leaf) {
    return dialect == Dialect.VECTOR && leaf.lane != null;
  }

  private void writeLeaf(LeafMethod leaf) {
    Routine routine = leaf.print(dialect);
    code.append(routine.body());
    type(leaf.owner, "The innermost loops. Each starts at the place xAt in an array x.")
        .addMethod(routine.method(leaf.name, leaf.comment()));
  }

  private void writeChoice(LeafMethod leaf) {
    type(
            Twins.chooser(leaf),
            "Runs the vector loop of the same name or, until the JIT has compiled that, its twin.")
        .addMethod(leaf.withBody(twins.choice(leaf)).method(leaf.name, ""));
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
