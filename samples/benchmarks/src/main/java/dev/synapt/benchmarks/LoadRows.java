package dev.synapt.benchmarks;

import java.util.List;

/** The rows in which more threads want to run than there are cores. */
final class LoadRows {
  private LoadRows() {}

  static List<Row> all() {
    return List.of(
        new Row(
            "threads-busy",
            "LeNet training, batch 32, default threads, every core busy",
            lab -> speeds(lab.read(BusyCores.class), "all", "one", "One thread, as busy")),
        new Row(
            "serve-crowd",
            "CIFAR net, one image a call, " + Service.CROWD + " callers",
            lab -> speeds(lab.read(Service.class), "many", "few", "A caller for each core")),
        served(
            "serve-replace", "Replacing its weights, and the next prediction", "replacing", "ms"),
        served("serve-heap-lone", "Its heap after one caller", "lone", "MB"),
        served("serve-heap-crowd", "Its heap after " + Service.CROWD + " callers", "crowded", "MB"),
        served("serve-heap-closed", "Its heap after `close`", "closed", "MB"));
  }

  private static Figures speeds(Readings readings, String ours, String other, String label) {
    return Figures.of(
        Unit.number(readings.get(ours)) + " images/s",
        label,
        Unit.number(readings.get(other)) + " images/s",
        readings.get(ours) / readings.get(other));
  }

  private static Row served(String name, String work, String reading, String unit) {
    return new Row(
        name,
        work,
        lab -> Figures.alone(Unit.number(lab.read(Service.class).get(reading)) + " " + unit));
  }
}
