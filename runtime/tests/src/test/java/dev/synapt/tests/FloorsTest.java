package dev.synapt.tests;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The runtime has four floors, and no class uses one on a higher floor. */
class FloorsTest {
  private static final String ROOT = "dev.synapt";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/dev/synapt/processor/"))
          .importPackages(ROOT);

  private static final Set<String> CONTRACTS =
      Set.of(
          "Model",
          "Layer",
          "Backend",
          "Gradient",
          "Tensor",
          "Signature",
          "annotation",
          "internal.spec",
          "internal.file");
  private static final Set<String> ENGINES =
      Set.of("Weights", "Layers", "opencl", "internal", "internal.engine", "internal.opencl");

  /** With every class of the root package that no lower floor names. */
  private static final Set<String> TRAINING_AND_DATA =
      Set.of(
          "data",
          "internal.train",
          "internal.data",
          "internal.table",
          "internal.image",
          "internal.linear");

  @Test
  void eachFloorUsesOnlyThoseBelowIt() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("contracts")
        .definedBy(on(0))
        .layer("engines")
        .definedBy(on(1))
        .layer("training and data")
        .definedBy(on(2))
        .layer("reports and adapters")
        .definedBy(on(3))
        .whereLayer("contracts")
        .mayNotAccessAnyLayer()
        .whereLayer("engines")
        .mayOnlyAccessLayers("contracts")
        .whereLayer("training and data")
        .mayOnlyAccessLayers("contracts", "engines")
        .check(CLASSES);
  }

  @Test
  void internalPackagesFormNoCircle() {
    slices()
        .matching(ROOT + ".(**)")
        .should()
        .beFreeOfCycles()
        .check(CLASSES.that(resideInAPackage(ROOT + ".internal..")));
  }

  private static DescribedPredicate<JavaClass> on(int floor) {
    return describe(
        "on floor " + floor,
        type ->
            type.getPackageName().startsWith(ROOT) && floor(type.getBaseComponentType()) == floor);
  }

  /** Released names cannot move, so the root package's classes are placed one by one. */
  private static int floor(JavaClass type) {
    boolean inRoot = type.getPackageName().equals(ROOT);
    String name =
        (inRoot ? type.getName().split("\\$")[0] : type.getPackageName())
            .substring(ROOT.length() + 1);
    if (CONTRACTS.contains(name)) {
      return 0;
    } else if (ENGINES.contains(name)) {
      return 1;
    }
    return inRoot || TRAINING_AND_DATA.contains(name) ? 2 : 3;
  }
}
