package dev.synapt.tests.builds;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A copy of this project, with a Maven repository that holds no other copy's artifacts. */
record Checkout(Path folder, Path repository) {
  static final Path ROOT = Path.of("..", "..").toAbsolutePath().normalize();
  private static final String VERSION = System.getProperty("synapt.version");
  private static final Map<String, String> PUBLISHED =
      Map.of(
          "synapt-annotations", "dsl-annotations",
          "synapt-core", "runtime/core",
          "synapt-runtime", "runtime/full",
          "synapt-processor", "processor",
          "synapt-spark", "runtime/spark");

  /** Clones a commit into {@code parent}. Downloads are shared with the user's own repository. */
  static Checkout of(String commit, Path parent) throws IOException {
    assumeTrue(System.getProperty("maven.home") != null, "the tests were not started by Maven");
    Command found =
        Command.run(ROOT, "git", "rev-parse", "--verify", "--quiet", commit + "^{commit}");
    Command shallow = Command.run(ROOT, "git", "rev-parse", "--is-shallow-repository");
    assumeTrue(
        found.status() == 0 || shallow.output().strip().equals("false"),
        "this copy of the project lacks the history that holds " + commit);
    Needs.provided(found.status() == 0, "the commit " + commit);
    Path folder = parent.resolve("a clone");
    Command.run(
            parent, "git", "clone", "--quiet", "--no-checkout", ROOT.toString(), folder.toString())
        .succeeded();
    Command.run(folder, "git", "checkout", "--quiet", "--detach", found.output().strip())
        .succeeded();
    return new Checkout(folder, repositoryIn(parent));
  }

  /** This working copy, with a repository that holds the jars which the present build has made. */
  static Checkout packaged(Path parent) throws IOException {
    assumeTrue(System.getProperty("maven.home") != null, "the tests were not started by Maven");
    Checkout checkout = new Checkout(ROOT, repositoryIn(parent));
    checkout.install(ROOT.resolve("pom.xml"), "synapt-parent", ".pom");
    for (Map.Entry<String, String> entry : PUBLISHED.entrySet()) {
      Path module = ROOT.resolve(entry.getValue());
      Path jar = module.resolve("target").resolve(entry.getKey() + "-" + VERSION + ".jar");
      Needs.provided(Files.exists(jar), "the packaged " + entry.getKey());
      Path reduced = module.resolve("dependency-reduced-pom.xml");
      checkout.install(jar, entry.getKey(), ".jar");
      checkout.install(
          Files.exists(reduced) ? reduced : module.resolve("pom.xml"), entry.getKey(), ".pom");
    }
    return checkout;
  }

  private void install(Path file, String artifact, String ending) throws IOException {
    Path place = repository.resolve("dev/synapt").resolve(artifact).resolve(VERSION);
    Files.copy(file, Files.createDirectories(place).resolve(artifact + "-" + VERSION + ending));
  }

  private static Path repositoryIn(Path parent) throws IOException {
    Path own = Path.of(System.getProperty("maven.repository"));
    Path repository = parent.resolve("repository");
    link(own, repository, "dev");
    link(own.resolve("dev"), repository.resolve("dev"), "synapt");
    return repository;
  }

  /** Runs Maven in a folder, on that JDK and this checkout's repository. */
  String maven(Path project, Path jdk, String... arguments) {
    List<String> words =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("maven.home"), "bin", "mvn").toString(),
                "-B",
                "-ntp",
                "-Dmaven.repo.local=" + repository));
    words.addAll(List.of(arguments));
    return Command.run(
            project,
            Map.of("JAVA_HOME", jdk.toString(), "MAVEN_OPTS", "-XX:TieredStopAtLevel=1"),
            words)
        .succeeded();
  }

  private static void link(Path from, Path to, String except) throws IOException {
    Files.createDirectories(to);
    if (Files.isDirectory(from)) {
      try (Stream<Path> groups = Files.list(from)) {
        for (Path group : groups.filter(path -> !path.endsWith(except)).toList()) {
          Files.createSymbolicLink(to.resolve(group.getFileName()), group);
        }
      }
    }
  }
}
