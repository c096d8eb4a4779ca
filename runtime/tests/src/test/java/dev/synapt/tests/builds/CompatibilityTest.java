package dev.synapt.tests.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.Needs;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javassist.CtClass;
import javassist.bytecode.AnnotationDefaultAttribute;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A program written against the commit that the root pom names as {@code api.baseline} still works.
 */
@Tag("slow")
class CompatibilityTest {
  private static final List<String> MODULES =
      List.of("dsl-annotations", "runtime/core", "runtime/full", "runtime/spark");

  @Test
  void thePublicApiKeepsAllThatTheBaselineHad(@TempDir Path scratch) throws IOException {
    Needs.provided(jars(Checkout.ROOT).size() == MODULES.size(), "one jar of each of " + MODULES);
    Checkout baseline = Checkout.of(System.getProperty("api.baseline"), scratch);
    baseline.maven(
        baseline.folder(),
        Jvm.with().home(),
        "package",
        "-Dquick",
        "-Dmaven.test.skip",
        "-pl",
        "runtime/spark",
        "-am");
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    // Spark's own classes are not on this class path.
    options.getIgnoreMissingClasses().setIgnoreAllMissingClasses(true);
    List<JApiClass> api =
        new JarArchiveComparator(options)
            .compare(jars(baseline.folder()), jars(Checkout.ROOT)).stream()
                .filter(type -> !type.getFullyQualifiedName().contains(".internal."))
                .toList();
    assertThat(api)
        .extracting(JApiClass::getFullyQualifiedName)
        .contains("dev.synapt.Model", "dev.synapt.annotation.Conv");
    assertThat(api)
        .filteredOn(type -> !isKept(type))
        .extracting(JApiClass::getFullyQualifiedName)
        .isEmpty();
  }

  /** japicmp takes an annotation's new element for a break, even if it has a default. */
  private static boolean isKept(JApiClass type) {
    if (!type.getNewClass().map(CtClass::isAnnotation).orElse(false)) {
      return isCompatible(type);
    }
    return type.getCompatibilityChanges().stream()
            .allMatch(change -> change.isBinaryCompatible() && change.isSourceCompatible())
        && type.getMethods().stream()
            .allMatch(element -> isCompatible(element) || isNewWithDefault(element));
  }

  private static boolean isCompatible(JApiCompatibility part) {
    return part.isBinaryCompatible() && part.isSourceCompatible();
  }

  private static boolean isNewWithDefault(JApiMethod element) {
    return element.getOldMethod().isEmpty()
        && element
                .getNewMethod()
                .orElseThrow()
                .getMethodInfo2()
                .getAttribute(AnnotationDefaultAttribute.tag)
            != null;
  }

  private static List<JApiCmpArchive> jars(Path root) {
    return MODULES.stream()
        .map(module -> root.resolve(module).resolve("target").toFile())
        .filter(File::isDirectory)
        .flatMap(
            target ->
                Stream.of(
                    target.listFiles(
                        (folder, name) -> name.matches("synapt-[a-z]+-[0-9.]+\\.jar"))))
        .map(jar -> new JApiCmpArchive(jar, jar.getName()))
        .toList();
  }
}
