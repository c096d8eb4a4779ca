package dev.synapt.tests.builds;

import static dev.synapt.tests.support.Jvm.VECTOR_API;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Layer;
import dev.synapt.Model;
import dev.synapt.annotation.Dense;
import dev.synapt.annotation.Network;
import dev.synapt.onnx.Onnx;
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

  @Network(input = 2)
  interface Line extends Model {
    @Dense(units = 1)
    Layer y();
  }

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
  void theManualsGradleSnippetsBuildAndRebuildWhatChanged(@TempDir Path parent) throws IOException {
    String net =
        "package example; @dev.synapt.annotation.Network(input = 2) interface Net extends"
            + " dev.synapt.Model { @dev.synapt.annotation.Dense(units = 70) dev.synapt.Layer y(); }";
    try (GradleProject project = GradleProject.in(parent, checkout)) {
      Path model = project.folder().resolve("src/main/onnx/net.onnx");
      exportConstant(1.5f, model);
      project.write("src/main/java/example/Net.java", net);
      project.write(
          "src/main/java/example/Imported.java",
          "package example; @dev.synapt.annotation.FromOnnx(\"net.onnx\")"
              + " interface Imported extends dev.synapt.Model {}");
      project.write(
          "src/main/java/example/Main.java",
          """
          package example;
          public class Main {
            public static void main(String[] arguments) {
              Net net = NetImpl.create(1);
              System.out.println(net.backend() + " gives " + net.predict(new float[2]).length
                  + " and " + ImportedImpl.pretrained().predict(new float[2])[0]);
            }
          }""");
      assertThat(project.run("run")).contains("VECTOR gives 70 and 1.5");

      project.write("src/main/java/example/Net.java", net.replace("70", "80"));
      assertThat(project.run("run", "--info"))
          .contains("Incremental compilation of", "VECTOR gives 80 and 1.5")
          .doesNotContain("Full recompilation is required");

      exportConstant(2.5f, model);
      assertThat(project.run("run")).contains("VECTOR gives 80 and 2.5");
    }
  }

  @Test
  void anImportedModelRunsFromASpringBootJar(@TempDir Path project) throws IOException {
    copy(Path.of("src/test/resources/builds/boot"), project);
    exportConstant(1.5f, project.resolve("src/main/onnx/net.onnx"));
    checkout.maven(project, Jvm.with().home(), "package", "-Dsynapt.version=" + VERSION);
    assertThat(
            Command.run(
                    project, Jvm.with().tool("java"), VECTOR_API, "-jar", "target/service-1.0.jar")
                .succeeded())
        .contains("VECTOR answers 1.5");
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
    copy(checkout.folder().resolve("samples/quickstart"), project);
  }

  /** Writes an ONNX file that gives this answer for two zeros. */
  private static void exportConstant(float answer, Path file) {
    Model line = ReleaseTest_LineImpl.create(1);
    line.setParameter("y.bias", new float[] {answer});
    Onnx.export(line, file);
  }

  private static void copy(Path source, Path project) throws IOException {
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
