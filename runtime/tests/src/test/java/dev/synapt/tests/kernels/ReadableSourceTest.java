package dev.synapt.tests.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.tests.support.Compiled;
import dev.synapt.tests.support.RandomNet;
import dev.synapt.tests.support.Sources;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Generated Java has no loop of one round, no two methods with one body, and no long line. */
class ReadableSourceTest {
  private static final Pattern LOOP =
      Pattern.compile(
          "for \\(int \\w+ = (?:share\\.first\\((\\d+), \\d+, (\\d+)\\)|(\\d+)); \\w+ < (\\d+); "
              + "\\w+(?:\\+\\+| \\+= (\\d+)| = share\\.next\\(\\))\\)");

  /** A kernel's method, and its body. */
  private static final Pattern METHOD =
      Pattern.compile(
          "^    static void [^{]*\\{\\n(.*?)^    }$", Pattern.MULTILINE | Pattern.DOTALL);

  @ParameterizedTest
  @ValueSource(longs = {11, 12, 13, 14, 15, 16})
  void ofARandomNet(long seed) {
    check(new RandomNet(seed, true));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void ofARandomSequenceNet(long seed) {
    check(RandomNet.ofSequences(seed));
  }

  private static void check(RandomNet random) {
    Compiled net = Compiled.of(RandomNet.NAME, random.source(), "-proc:only");
    SoftAssertions softly = new SoftAssertions();
    boolean hasKernels = Sources.mention(net, "ImplPortable");
    for (String file :
        hasKernels ? List.of("Impl", "ImplPortable", "ImplVector") : List.of("Impl")) {
      String source = Sources.read(net, file + ".java");
      softly
          .assertThat(source.lines().filter(line -> line.length() > 140).toList())
          .as(file)
          .isEmpty();
      softly
          .assertThat(
              LOOP.matcher(source)
                  .results()
                  .filter(ReadableSourceTest::hasOneRound)
                  .map(MatchResult::group)
                  .toList())
          .as(file)
          .isEmpty();
      List<String> bodies =
          METHOD.matcher(source).results().map(method -> method.group(1)).toList();
      softly
          .assertThat(
              bodies.stream()
                  .filter(body -> bodies.indexOf(body) != bodies.lastIndexOf(body))
                  .toList())
          .as(file)
          .isEmpty();
      assertThat(file.equals("Impl") || !bodies.isEmpty()).as("methods are found").isTrue();
    }
    softly.assertAll();
  }

  private static boolean hasOneRound(MatchResult loop) {
    boolean shared = loop.group(1) != null;
    String step = loop.group(shared ? 2 : 5);
    int length = Integer.parseInt(loop.group(4)) - Integer.parseInt(loop.group(shared ? 1 : 3));
    return length <= (step == null ? 1 : Integer.parseInt(step));
  }
}
