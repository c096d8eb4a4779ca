package dev.synapt.samples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs samples/run in a small checkout, with stand-ins for Maven and java that record calls. */
@DisabledOnOs(OS.WINDOWS)
class RunScriptTest {
  @TempDir Path temp;
  private Path root;

  private record Result(int status, List<String> out, String err) {}

  @BeforeEach
  void createCheckout() throws IOException {
    root = temp.toRealPath().resolve("my checkout");
    write(root.resolve("samples/run"), Files.readString(Path.of("../run")));
    for (String file :
        List.of(
            "pom.xml",
            "processor/pom.xml",
            "processor/src/main/A.java",
            "samples/demos/pom.xml",
            "samples/demos/src/main/B.java")) {
      write(root.resolve(file), "");
    }
    write(
        temp.resolve("a jdk/bin/java"),
        """
        #!/bin/sh
        pwd -P
        printf '%s\\n' "$@"
        """);
    write(
        temp.resolve("bin/mvn"),
        """
        #!/bin/sh
        echo "$*" >> builds
        echo noise
        [ ! -e broken ] || exit 1
        while [ "$1" != -pl ]; do shift; done
        mkdir -p "$2/target/classes"
        touch runtime.jar
        printf %s "$(pwd -P)/runtime.jar" > "$2/target/maven.classpath"
        """);
  }

  @Test
  void keepsTheFolderTheArgumentsAndStandardOutput() throws Exception {
    Result result = run("cifar", "--data", "my data", "*");

    assertThat(result.out())
        .startsWith(temp.toRealPath().toString(), "--add-modules", "jdk.incubator.vector")
        .containsSequence("-Xmx1g", "-Dstar=*")
        .contains(root + "/samples/demos/target/classes:" + root + "/runtime.jar")
        .endsWith("dev.synapt.samples.Main", "cifar", "--data", "my data", "*")
        .doesNotContain("noise");
  }

  @Test
  void buildsOnlyWhatIsMissingOrStale() throws Exception {
    run();
    run();
    assertThat(builds()).hasSize(1);

    Files.delete(root.resolve("runtime.jar"));
    run();
    assertThat(builds()).hasSize(2);

    Files.setLastModifiedTime(
        root.resolve("processor/src/main/A.java"), FileTime.from(Instant.now().plusSeconds(5)));
    run();
    assertThat(builds()).hasSize(3).noneMatch(call -> call.contains("install"));
  }

  @Test
  void aCopiedCheckoutDoesNotRunTheOriginal() throws Exception {
    run();
    Path original = root;
    root = root.resolveSibling("copy");
    PathUtils.copyDirectory(original, root);

    assertThat(run().out()).noneMatch(line -> line.contains(original.toString()));
  }

  @Test
  void aFailedBuildIsShownAndTriedAgain() throws Exception {
    write(root.resolve("broken"), "");
    Result result = run();
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("noise", "the build failed");

    Files.delete(root.resolve("broken"));
    assertThat(run().status()).isZero();
  }

  @Test
  void sparkBenchAndTextHaveModulesOfTheirOwn() throws Exception {
    assertThat(run("spark", "-x").out()).endsWith("dev.synapt.samples.cluster.ClusterSample", "-x");
    assertThat(run("bench").out()).endsWith("dev.synapt.benchmarks.Compare");
    assertThat(run("text", "-x").out())
        .endsWith("dev.synapt.samples.text.TextSamples", "text", "-x");

    assertThat(builds().get(0)).contains("-Pcluster -pl samples/cluster");
    assertThat(builds().get(1)).contains("-Pbenchmarks -pl samples/benchmarks");
    assertThat(builds().get(2)).contains("-Pminilm -pl samples/text");
  }

  private Result run(String... args) throws Exception {
    List<String> command = new ArrayList<>(List.of("bash", root.resolve("samples/run").toString()));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).directory(temp.toFile());
    builder.environment().put("PATH", temp.resolve("bin") + ":" + System.getenv("PATH"));
    builder.environment().put("JAVA_HOME", temp.resolve("a jdk").toString());
    builder.environment().put("JAVA_OPTS", "-Xmx1g -Dstar=*");
    Process process = builder.start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Result(process.waitFor(), out.lines().toList(), err);
  }

  private List<String> builds() throws IOException {
    return Files.readAllLines(root.resolve("builds"));
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, text).toFile().setExecutable(true)).isTrue();
  }
}
