package dev.synapt.processor.check;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Problem;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.read.Annotation;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** Finds the attributes that are wrong whatever the layer's input. */
final class Attributes {
  private static final List<String> POSITIVE =
      List.of(
          "units",
          "filters",
          "kernel",
          "size",
          "stride",
          "dilation",
          "groups",
          "tokens",
          "heads",
          "factor");

  /** Floats hold every whole number up to this one. */
  private static final int MOST_TOKENS = 1 << 24;

  private Attributes() {}

  static List<Problem> check(Site site, Annotation kind) {
    List<Problem> problems = new ArrayList<>();
    for (String attribute : POSITIVE) {
      if (isBelow(kind, attribute, 1)) {
        String repair = attribute + " = " + raised(kind, attribute, 1) + " or more";
        problems.add(site.problem(Message.NOT_POSITIVE, attribute, given(kind, attribute), repair));
      }
    }
    if (isBelow(kind, "padding", 0)) {
      problems.add(
          site.problem(
              Message.NEGATIVE_PADDING, given(kind, "padding"), raised(kind, "padding", 0)));
    }
    if (kind.has("drop")) {
      double drop = kind.value("drop", Double.class);
      if (!(drop >= 0 && drop < 1)) {
        boolean percentage = drop > 1 && drop < 100;
        Object likely =
            percentage ? BigDecimal.valueOf(drop).movePointLeft(2).stripTrailingZeros() : "0.5";
        problems.add(site.problem(Message.BAD_DROP, drop, likely));
      }
    }
    if (kind.has("epsilon")) {
      double epsilon = kind.value("epsilon", Double.class);
      if (!((float) epsilon > 0 && Float.isFinite((float) epsilon))) {
        problems.add(site.problem(Message.BAD_EPSILON, epsilon));
      }
    }
    if (kind.has("tokens") && kind.value("tokens", Integer.class) > MOST_TOKENS) {
      problems.add(
          site.problem(Message.TOO_MANY_TOKENS, kind.value("tokens", Integer.class), MOST_TOKENS));
    }
    if (kind.name().equals("Repeat") && isBelow(kind, "value", 1)) {
      problems.add(
          site.problem(Message.NOT_POSITIVE, "value", given(kind, "value"), "@Repeat(1) or more"));
    }
    return problems;
  }

  private static boolean isBelow(Annotation kind, String attribute, int least) {
    return kind.has(attribute)
        && kind.list(attribute, Integer.class).stream().anyMatch(value -> value < least);
  }

  private static String given(Annotation kind, String attribute) {
    return Words.literal(kind.list(attribute, Integer.class));
  }

  private static String raised(Annotation kind, String attribute, int least) {
    return Words.literal(
        kind.list(attribute, Integer.class).stream().map(value -> Math.max(value, least)).toList());
  }
}
