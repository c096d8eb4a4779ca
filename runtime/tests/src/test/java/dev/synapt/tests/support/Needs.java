package dev.synapt.tests.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;

/** Decides whether a test that lacks something is skipped or fails. */
public final class Needs {
  private Needs() {}

  /** Whether the tests run under .ci/run, which installs what they need. */
  public static boolean allProvided() {
    return System.getenv("SYNAPT_REQUIRE_ALL") != null;
  }

  /** Something that .ci/run always provides. Without it a test fails there, and skips elsewhere. */
  public static void provided(boolean present, String what) {
    if (allProvided()) {
      assertThat(present).as("SYNAPT_REQUIRE_ALL is set, so there must be %s", what).isTrue();
    }
    assumeTrue(present, "this test needs " + what);
  }

  /**
   * A path under the one that an environment variable names. The test skips if the variable is not
   * set, and fails if it is set but the path does not exist.
   */
  public static Path named(String variable, String... under) {
    String value = System.getenv(variable);
    assumeTrue(value != null, variable + " is not set");
    Path path = Path.of(value, under);
    assertThat(path).as("%s is set", variable).exists();
    return path;
  }
}
