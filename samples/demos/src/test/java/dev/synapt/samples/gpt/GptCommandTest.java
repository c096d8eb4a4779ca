package dev.synapt.samples.gpt;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.samples.Launch;
import dev.synapt.samples.own.CompiledNet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GptCommandTest {
  /** With a character beyond 16 bits, and some that HTML would read. */
  private static final String VERSE = "<größe> 𝄞 & \"x\"\n";

  @TempDir Path folder;
  @TempDir Path out;

  @Tag("slow")
  @Test
  void learnsATextAndContinuesItFromTheSavedModel() throws IOException {
    Path file = Files.writeString(folder.resolve("verse.txt"), VERSE.repeat(60), UTF_16);
    List<String> lines =
        gpt(file, "--steps=600", "--width=32", "--blocks=1", "--context=8", "--length=20").lines();
    String last = lines.get(lines.size() - 1);
    assertThat(last).startsWith("validation loss: ");
    assertThat(Double.parseDouble(last.substring(last.indexOf(':') + 1))).isBetween(0.0, 0.3);
    assertThat(out.resolve("report.html")).content(UTF_8).contains("verse.txt");

    Files.delete(file);
    assertThat(gpt(out, "--prompt=<gr", "--length=12", "--temperature=0").lines())
        .containsExactly(VERSE.strip());
  }

  @Tag("slow")
  @Test
  void theTutorialQuotesTheGeneratedSteps() throws IOException {
    CompiledNet.compile(out, GptSource.NAME, GptSource.with(Map.of()));
    String generated = bare(Files.readString(out.resolve("generated/GptImplVector.java")));
    assertThat(Files.readAllLines(Path.of("../../docs/tutorial-attention.md")))
        .filteredOn(line -> line.matches("// .*|  (FloatVector|sum).*"))
        .hasSizeGreaterThan(20)
        .allMatch(line -> generated.contains(bare(line)));
  }

  private static String bare(String code) {
    return code.replaceAll("\\s|//", "");
  }

  @Test
  void refusesWhatItCannotUseBeforeTraining() throws IOException {
    Path file = Files.writeString(folder.resolve("text"), VERSE.repeat(5));
    assertThat(gpt(file, "--prompt=q").error()).contains("\"q\"", "not in the text");
    assertThat(gpt(file, "--heads=3").error()).contains("--heads 3 must divide --width 128");
    assertThat(gpt(Files.writeString(file, "abc")).error()).contains("has 3 characters");
    assertThat(gpt(Files.write(file, new byte[] {'a', -4, 'b'})).error()).contains("--encoding");
    assertThat(gpt(folder).error()).contains("model.safetensors is missing");
    assertThat(out).isEmptyDirectory();
  }

  private Launch gpt(Path file, String... options) {
    return Launch.of(
        Stream.concat(
                Stream.of("gpt", file, "--out", out, "--backend=portable"), Stream.of(options))
            .toArray());
  }
}
