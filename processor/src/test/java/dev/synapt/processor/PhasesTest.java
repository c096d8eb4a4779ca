package dev.synapt.processor;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Modifier;
import org.junit.jupiter.api.Test;

/** The processor's packages are its phases, and keep their order. */
class PhasesTest {
  private static final String ROOT = "dev.synapt.processor";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  /** JavaPoet takes the enum of modifiers, which says nothing about the user's code. */
  @Test
  void onlyTheFirstSeesTheCompiler() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT, ROOT + ".read")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(
                    "javax.lang.model..", "javax.annotation.processing..", "javax.tools..")
                .and(not(belongToAnyOf(Modifier.class, Modifier[].class, SourceVersion.class))))
        .check(CLASSES);
  }

  /** Gradle's incremental compilation forbids it, and other compilers lack it. */
  @Test
  void noneSeesJavacsOwnApi() {
    noClasses().should().dependOnClassesThat().resideInAPackage("com.sun..").check(CLASSES);
  }

  @Test
  void frontAndBackMeetOnlyInTheGraph() {
    String[] front = packages("read", "check", "onnx");
    String[] back = packages("ir", "plan", "emit");
    forbid(front, back);
    forbid(back, front);
    forbid(packages("graph"), packages("layer", "read", "check", "onnx", "ir", "plan", "emit"));
    forbid(packages("ir", "plan"), packages("emit"));
    slices().matching(ROOT + ".(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void eachJobOfThePlannerKnowsOnlyThoseBeforeIt() {
    String[] jobs =
        packages(
            "plan.autodiff",
            "plan.choice",
            "plan.layout",
            "plan.fusion",
            "plan.lowering",
            "plan.memory",
            "plan.tiling");
    for (int i = 1; i < jobs.length; i++) {
      forbid(Arrays.copyOf(jobs, i), new String[] {jobs[i]});
    }
    forbid(jobs, new String[] {ROOT + ".plan"});
  }

  private static void forbid(String[] from, String[] to) {
    noClasses()
        .that()
        .resideInAnyPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(to)
        .check(CLASSES);
  }

  private static String[] packages(String... names) {
    return Arrays.stream(names).map(name -> ROOT + "." + name + "..").toArray(String[]::new);
  }
}
