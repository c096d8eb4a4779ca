package dev.synapt.tests.builds;

import static dev.synapt.tests.support.Jvm.VECTOR_API;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Jvm;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Installs the committed project from a fresh clone, and uses it from outside as a new user would.
 */
@Tag("slow")
class ReleaseTest {
  private static final String VERSION = System.getProperty("synapt.version");
  private static final String ANSWERS =
      "(?s).*back end: VECTOR.*0.3. is inside: (1.00|0.9).*0.9. is inside: 0.0.*";

  @TempDir static Path scratch;
  private static Checkout checkout;

  @BeforeAll
  static void install() throws IOException {
    checkout = Checkout.of("HEAD", scratch);
    checkout.maven(
        checkout.folder(),
        Jvm.with().home(),
        "install",
        "-Dquick",
        "-Dmaven.test.skip",
        "-Prelease",
        "-pl",
        "processor,runtime/full",
        "-am");
  }

  @Test
  void theQuickstartRunsFromAShadedJar(@TempDir Path project) throws IOException {
    quickstart(project, Jvm.with());
  }

  @Test
  void theQuickstartRunsOnAnotherJdk(@TempDir Path project) throws IOException {
    quickstart(project, Jvm.other());
  }

  @Test
  void itWorksOnTheModulePath(@TempDir Path project) throws IOException {
    copyQuickstart(project);
    Files.writeString(
        project.resolve("src/main/java/module-info.java"),
        "module example { requires dev.synapt; requires jdk.incubator.vector; }");
    checkout.maven(
        project,
        Jvm.with().home(),
        "compile",
        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies",
        "-DincludeScope=runtime");
    assertThat(
            Command.run(
                    project,
                    Jvm.with().tool("java"),
                    "-p",
                    "target/classes" + File.pathSeparator + "target/dependency",
                    "-m",
                    "example/com.example.quickstart.Main")
                .succeeded())
        .matches(ANSWERS);
  }

  @Test
  void eachArtifactHasSourcesJavadocALicenceAndAModuleName() throws IOException {
    for (String name : List.of("annotations", "core", "runtime", "processor")) {
      assertThat(entries(artifact(name, ""))).contains("META-INF/LICENSE");
      assertThat(entries(artifact(name, "-sources"))).anyMatch(entry -> entry.endsWith(".java"));
      assertThat(entries(artifact(name, "-javadoc"))).contains("index.html");
      assertThat(ModuleFinder.of(artifact(name, "")).findAll())
          .singleElement()
          .matches(module -> module.descriptor().name().startsWith("dev.synapt"));
    }
  }

  @Test
  void theProcessorBringsNoClassThatAnotherCouldBring() throws IOException {
    assertThat(entries(artifact("processor", "")))
        .filteredOn(entry -> entry.endsWith(".class"))
        .allMatch(entry -> entry.startsWith("dev/synapt/"));
    assertThat(
            Files.readString(
                artifact("processor", "").resolveSibling("synapt-processor-" + VERSION + ".pom")))
        .doesNotContain("<artifactId>javapoet", "<artifactId>protobuf-java");
  }

  @Test
  void aSecondBuildElsewhereGivesTheSameJars(@TempDir Path elsewhere) throws IOException {
    Checkout second = Checkout.of("HEAD", elsewhere);
    second.maven(
        second.folder(),
        Jvm.with().home(),
        "package",
        "-Dquick",
        "-Dmaven.test.skip",
        "-pl",
        "processor,runtime/full",
        "-am");
    for (List<String> module :
        List.of(
            List.of("dsl-annotations", "annotations"),
            List.of("runtime/core", "core"),
            List.of("runtime/full", "runtime"),
            List.of("processor", "processor"))) {
      Path first = artifact(module.get(1), "");
      assertThat(
              second.folder().resolve(module.get(0)).resolve("target").resolve(first.getFileName()))
          .hasSameBinaryContentAs(first);
    }
  }

  private static void quickstart(Path project, Jvm jdk) throws IOException {
    copyQuickstart(project);
    assertThat(checkout.maven(project, jdk.home(), "package"))
        .contains("Tests run: 1, Failures: 0");
    assertThat(
            Command.run(project, jdk.tool("java"), VECTOR_API, "-jar", "target/quickstart-1.0.jar")
                .succeeded())
        .matches(ANSWERS);
  }

  private static void copyQuickstart(Path project) throws IOException {
    Path source = checkout.folder().resolve("samples/quickstart");
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, project.resolve(source.relativize(file)));
      }
    }
  }

  private static Path artifact(String name, String classifier) {
    return checkout
        .repository()
        .resolve(
            "dev/synapt/synapt-"
                + name
                + "/"
                + VERSION
                + "/synapt-"
                + name
                + "-"
                + VERSION
                + classifier
                + ".jar");
  }

  private static List<String> entries(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream().map(ZipEntry::getName).toList();
    }
  }
}
