package dev.synapt.processor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.processor.emit.text.Wrapping;
import org.junit.jupiter.api.Test;

class WrappingTest {
  @Test
  void aLongStringBecomesASumOfShortOnes() {
    String literal = "\"" + "length * 64 + ".repeat(30) + "32\"";
    String wrapped = Wrapping.wrap("    allocate(OUT, " + literal + ");");
    assertThat(wrapped.lines()).allMatch(line -> line.length() <= Wrapping.WIDTH);
    assertThat(wrapped.replaceAll("\"\\n *\\+ \"", "")).contains(literal);
  }
}
