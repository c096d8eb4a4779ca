package dev.synapt.samples.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PassageTest {
  private static List<Passage> passages(String text) {
    return Passage.in(Path.of("a"), text, part -> part.strip().length() <= 40);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void paragraphsKeepTheirHeadingsAndLines(String lineEnd) {
    String text = "\n# Tides\n\nThe moon\npulls.\n \n\nBoats rise.\n\n---\n".replace("\n", lineEnd);
    assertThat(passages(text))
        .extracting(Passage::line, Passage::text)
        .containsExactly(tuple(2, "# Tides The moon pulls."), tuple(8, "Boats rise."));
  }

  @Test
  void aLongParagraphIsCutBetweenSentences() {
    assertThat(passages("The wind rose at about four.\nAll the boats came in before dark."))
        .extracting(Passage::line, Passage::text)
        .containsExactly(
            tuple(1, "The wind rose at about four."),
            tuple(2, "All the boats came in before dark."));
  }

  @Test
  void shortParagraphsInARowAreNotAllHeadings() {
    assertThat(passages("Eggs\n\nMilk\n\nTea\n\nJam")).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"word ", "中文", "𠀀", "a𠀀b"})
  void nothingIsLostOrTorn(String part) {
    List<Passage> passages = passages(part.repeat(333));
    assertThat(passages).allMatch(passage -> passage.text().length() <= 40);
    assertThat(passages).noneMatch(passage -> Character.isLowSurrogate(passage.text().charAt(0)));
    assertThat(passages.stream().map(Passage::text).collect(Collectors.joining()))
        .isEqualToIgnoringWhitespace(part.repeat(333));
  }
}
