package dev.synapt.benchmarks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A row's cells, of which any but the first may be empty.
 *
 * @param otherPeers what is said of the peers that the ratio is not against
 */
record Figures(
    String ours, String other, String ratio, String shareOfPeak, List<String> otherPeers) {
  /** What a row is stated against. */
  record Rival(String label, Timing timing) {}

  /** A figure that is compared with nothing. */
  static Figures alone(String ours) {
    return new Figures(ours, "", "", "", List.of());
  }

  static Figures of(String ours, String label, String other, double ratio) {
    return new Figures(ours, label + ", " + other, Unit.number(ratio) + "×", "", List.of());
  }

  static Figures of(Unit unit, Timing ours, String label, Timing other) {
    return of(unit.show(ours), label, unit.show(other), ours.speed() / other.speed());
  }

  /** Against the fastest rival, with the others beside it. */
  static Figures of(Unit unit, Timing ours, List<Rival> rivals) {
    List<Figures> each =
        rivals.stream()
            .sorted(Comparator.comparingDouble(rival -> -rival.timing().speed()))
            .map(rival -> of(unit, ours, rival.label(), rival.timing()))
            .toList();
    return each.get(0)
        .noting(each.stream().skip(1).map(slower -> slower.other + ": " + slower.ratio).toList());
  }

  Figures noting(List<String> peers) {
    List<String> all = new ArrayList<>(otherPeers);
    all.addAll(peers);
    return new Figures(ours, other, ratio, shareOfPeak, all);
  }

  Figures atShareOfPeak(double share) {
    return new Figures(ours, other, ratio, Unit.percent(share), otherPeers);
  }
}
