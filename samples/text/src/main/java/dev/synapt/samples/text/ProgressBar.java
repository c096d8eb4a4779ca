package dev.synapt.samples.text;

import dev.synapt.text.Embedder;
import java.util.List;
import java.util.Locale;
import java.util.function.IntConsumer;

/** Shows how many texts are embedded: one bar on a terminal, and a line for each tenth in a log. */
final class ProgressBar implements IntConsumer {
  private static final int CELLS = 20;

  private final boolean terminal = Output.isTerminal();
  private final int total;
  private final String noun;
  private long shown = -1;

  private ProgressBar(int total, String noun) {
    this.total = total;
    this.noun = noun;
  }

  /** Embeds the texts, which the bar calls by that plural noun. */
  static float[][] embed(Embedder embedder, List<String> texts, String noun) {
    ProgressBar bar = new ProgressBar(texts.size(), noun);
    bar.accept(0);
    return embedder.embedAll(texts, bar);
  }

  @Override
  public void accept(int finished) {
    long share = total == 0 ? 100 : 100L * finished / total;
    long step = terminal ? share : share / 10;
    if (step > shown) {
      shown = step;
      int full = (int) (CELLS * share / 100);
      System.err.printf(
          Locale.ROOT,
          "%s[%s%s] %3d%%  %,d of %,d %s%s",
          terminal ? "\r" : "",
          "#".repeat(full),
          "-".repeat(CELLS - full),
          share,
          finished,
          total,
          noun,
          terminal && finished < total ? "" : System.lineSeparator());
    }
  }
}
