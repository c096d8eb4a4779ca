package dev.synapt.benchmarks;

import dev.synapt.benchmarks.Figures.Rival;
import dev.synapt.benchmarks.contenders.Python;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The ways in which a row compares one of our trials with others. */
final class Race {
  /** The libraries that train the feed-forward nets. */
  static final List<Library> TRAINERS =
      List.of(Library.PYTORCH, Library.CONDA_PYTORCH, Library.JAX);

  /** How a trial is timed. */
  interface Clock {
    Timing time(Trial trial) throws IOException;
  }

  private Race() {}

  /** Warm, against the fastest of those peers that are installed. */
  static Measure<Figures> against(List<Library> peers, Trial ours, Unit unit) {
    return lab -> fastest(lab, peers, ours, unit, lab::time).atShareOfPeak(lab.shareOfPeak(ours));
  }

  static Measure<Figures> against(Library peer, Trial ours, Unit unit) {
    return against(List.of(peer), ours, unit);
  }

  /** Warm, against another trial of ours, which the table calls by that label. */
  static Measure<Figures> between(Trial ours, Trial other, String label, Unit unit) {
    return lab ->
        Figures.of(unit, lab.time(ours), label, lab.time(other))
            .atShareOfPeak(lab.shareOfPeak(ours));
  }

  static Figures fastest(Lab lab, List<Library> peers, Trial ours, Unit unit, Clock clock)
      throws IOException {
    List<Rival> rivals = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    for (Library peer : peers) {
      if (peer.installed()) {
        rivals.add(new Rival(lab.width().label(peer), clock.time(ours.by(peer))));
      } else {
        missing.add(peer.title() + " is not installed");
      }
    }
    if (rivals.isEmpty()) {
      throw new Unavailable("set " + Python.VARIABLE + " to a Python that has PyTorch or JAX");
    }
    return Figures.of(unit, clock.time(ours), rivals).noting(missing);
  }
}
