package dev.synapt.tests.kernels;

import dev.synapt.tests.support.Agreement;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.RandomNet;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;

/** Random nets agree with their definitions in double precision, and with finite differences. */
@PropertyDefaults(shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
class RandomNetsTest {
  @Property(tries = 20, seed = "1")
  void chains(@ForAll long seed) {
    check(seed, false);
  }

  @Property(tries = 20, seed = "2")
  void graphs(@ForAll long seed) {
    check(seed, true);
  }

  @Property(tries = 8, seed = "4")
  void sequences(@ForAll long seed) {
    Agreement.check(RandomNet.ofSequences(seed), seed, Backends.cpu());
  }

  @Tag("slow")
  @Property(tries = 8, seed = "5")
  void moreSequences(@ForAll long seed) {
    Agreement.check(RandomNet.ofSequences(seed), seed, Backends.inCi());
  }

  @Tag("slow")
  @Property(tries = 40, seed = "3")
  void manyMore(@ForAll long seed, @ForAll boolean graph) {
    check(seed, graph);
  }

  private static void check(long seed, boolean graph) {
    Agreement.check(new RandomNet(seed, graph), seed, Backends.cpu());
  }
}
