package dev.synapt.tests.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Jvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A project outside the checkout, with the dependencies that docs/spark.md gives, runs the built
 * jars on each version of Spark that the page lists.
 */
@Tag("slow")
class SparkVersionsTest {
  private static final Path PROJECT = Path.of("src/test/resources/spark-project");
  private static final String PROGRAM = "src/main/java/com/example/Train.java";

  static Stream<Arguments> versions() throws IOException {
    return Pattern.compile("(?m)^\\| (\\d[\\d.]+) \\| (2\\.13\\.\\d+) \\| ([\\d.]+) \\|")
        .matcher(page())
        .results()
        .map(row -> Arguments.of(row.group(1), row.group(2), row.group(3)));
  }

  @ParameterizedTest(name = "Spark {0}")
  @MethodSource("versions")
  void trainsSavesLoadsAndScores(String spark, String scala, String jackson, @TempDir Path scratch)
      throws IOException {
    Checkout checkout = Checkout.packaged(scratch);
    Path project = scratch.resolve("project");
    Files.createDirectories(project.resolve(PROGRAM).getParent());
    Files.copy(PROJECT.resolve(PROGRAM), project.resolve(PROGRAM));
    Files.writeString(
        project.resolve("pom.xml"),
        Files.readString(PROJECT.resolve("pom.xml"))
            .replace("<!-- docs/spark.md -->", find("(?s)```xml\n(.*?)```", page())));
    checkout.maven(
        project,
        Jvm.with().home(),
        "compiler:compile",
        "dependency:build-classpath",
        "-Dmdep.outputFile=classpath",
        "-Dspark.version=" + spark,
        "-Dscala.version=" + scala,
        "-Djackson.version=" + jackson);

    String classPath = Files.readString(project.resolve("classpath"));
    String output =
        Command.run(
                project,
                Map.of("SPARK_LOCAL_IP", "127.0.0.1", "SPARK_LOCAL_HOSTNAME", "127.0.0.1"),
                List.of(
                    Jvm.with().tool("java"),
                    "@" + Checkout.ROOT.resolve("samples/cluster/jvm.options"),
                    Jvm.VECTOR_API,
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-Dspark.master=local[2]",
                    "-Dspark.ui.enabled=false",
                    "-cp",
                    "target/classes" + File.pathSeparator + classPath,
                    "com.example.Train",
                    "saved"))
            .succeeded();
    assertThat(find("(?m)^spark=(.*)", output)).isEqualTo(spark);
    assertThat(Double.parseDouble(find("(?m)^area=(.*)", output))).isGreaterThan(0.95);
    assertThat(Integer.parseInt(find("(?m)^right=(.*)", output))).isGreaterThan(150);
    assertThat(Double.parseDouble(find("(?m)^loss=(.*)", output))).isPositive().isFinite();
  }

  private static String page() throws IOException {
    return Files.readString(Checkout.ROOT.resolve("docs/spark.md"));
  }

  private static String find(String pattern, String text) {
    Matcher matcher = Pattern.compile(pattern).matcher(text);
    assertThat(matcher.find()).as("%s in %s", pattern, text).isTrue();
    return matcher.group(1);
  }
}
