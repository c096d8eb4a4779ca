package dev.synapt.tests.train;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Catches the runtime's warnings. */
final class Logged {
  private Logged() {}

  static List<String> during(Runnable action) {
    List<String> warnings = new ArrayList<>();
    Logger logger = Logger.getLogger("dev.synapt");
    logger.setFilter(
        entry -> !(entry.getLevel().equals(Level.WARNING) && warnings.add(entry.getMessage())));
    try {
      action.run();
    } finally {
      logger.setFilter(null);
    }
    return warnings;
  }
}
