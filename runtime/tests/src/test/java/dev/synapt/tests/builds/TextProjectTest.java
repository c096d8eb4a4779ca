package dev.synapt.tests.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Jvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pastes each example in docs/text.md into a project of its own, outside the checkout. */
@Tag("slow")
class TextProjectTest {
  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>com.example</groupId>
        <artifactId>example</artifactId>
        <version>1</version>
        <properties><maven.compiler.release>17</maven.compiler.release></properties>
        <dependencies>%s</dependencies>
      </project>
      """;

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
        "-Pminilm",
        "-pl",
        "processor,runtime/minilm,runtime/langchain4j,runtime/spring-ai",
        "-am");
  }

  @ParameterizedTest
  @CsvSource({
    "MiniLM, 384 floats",
    "LangChain4j, The vet saw our dog.",
    "Spring AI, The vet saw our dog."
  })
  void theExampleRunsWithoutNativeCode(String section, String answer, @TempDir Path project)
      throws IOException {
    String more = section.equals("MiniLM") ? "" : snippet(section, "xml");
    Files.writeString(project.resolve("pom.xml"), POM.formatted(snippet("MiniLM", "xml") + more));
    Files.writeString(
        Files.createDirectories(project.resolve("src/main/java")).resolve("Main.java"),
        snippet(section, "java")
                .replaceFirst("\n\n", "\nclass Main { public static void main(String[] args) {\n")
            + "}}");
    checkout.maven(
        project,
        Jvm.with().home(),
        "org.apache.maven.plugins:maven-compiler-plugin:3.16.0:compile",
        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies");

    assertThat(project.resolve("target/dependency").toFile().list())
        .noneMatch(jar -> jar.matches("(onnxruntime|tokenizers|jna|jocl|synapt-processor).*"));
    Command run =
        Command.run(
            project,
            Jvm.with().tool("java"),
            "--add-modules=jdk.incubator.vector",
            "-cp",
            "target/classes" + File.pathSeparator + "target/dependency/*",
            "Main");
    assertThat(run.succeeded().lines()).contains(answer);
  }

  private static String snippet(String section, String language) throws IOException {
    Matcher found =
        Pattern.compile("(?s)\n## " + section + "\n.*?```" + language + "\n(.*?)```")
            .matcher(Files.readString(checkout.folder().resolve("docs/text.md")));
    assertThat(found.find()).as(section).isTrue();
    return found.group(1);
  }
}
