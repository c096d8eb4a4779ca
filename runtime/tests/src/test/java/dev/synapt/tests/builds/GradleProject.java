package dev.synapt.tests.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Jvm;
import dev.synapt.tests.support.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A project whose build script is the manual's two Gradle snippets, with a daemon of its own. */
record GradleProject(Path gradle, Path folder, Path home) implements AutoCloseable {
  /** Its dependencies all come from the checkout's repository. */
  static GradleProject in(Path parent, Checkout checkout) throws IOException {
    Path gradle = Needs.named("SYNAPT_GRADLE");
    GradleProject project =
        new GradleProject(gradle, parent.resolve("project"), parent.resolve("home"));
    project.write("settings.gradle.kts", "rootProject.name = \"example\"");
    project.write(
        "build.gradle.kts",
        String.join(
            "\n",
            "plugins { application }",
            "repositories { maven(\"" + checkout.repository().toUri() + "\") }",
            "application { mainClass = \"example.Main\" }",
            snippet("builds.md"),
            snippet("onnx.md")));
    return project;
  }

  void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  String run(String... arguments) {
    List<String> words =
        new ArrayList<>(List.of(gradle.toString(), "--offline", "--console=plain"));
    words.add("-Dorg.gradle.jvmargs=-XX:TieredStopAtLevel=1 -Xmx512m");
    words.addAll(List.of(arguments));
    Map<String, String> environment =
        Map.of("JAVA_HOME", Jvm.with().home().toString(), "GRADLE_USER_HOME", home.toString());
    return Command.run(folder, environment, words).succeeded();
  }

  @Override
  public void close() {
    run("--stop");
  }

  private static String snippet(String page) throws IOException {
    Matcher found =
        Pattern.compile("(?s)```kotlin\n(.*?)```")
            .matcher(Files.readString(Checkout.ROOT.resolve("docs").resolve(page)));
    assertThat(found.find()).as("%s has a Gradle snippet", page).isTrue();
    return found.group(1);
  }
}
