package dev.synapt.samples.forecast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.samples.Launch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForecastCommandTest {
  private static final int[] WEEK = {0, 4, 9, 3, 20, 31, 12};

  @TempDir Path folder;

  /** Sales grow by half a unit a day, so last week's are 3.5 too low. */
  @Tag("slow")
  @Test
  void beatsBothRulesOnAWeeklySeriesThatGrows() throws IOException {
    List<String> lines = forecast(sales(-1), "sales").lines();
    assertThat(error(lines, "last season (7)")).isCloseTo(3.5, within(0.01));
    assertThat(error(lines, "last value")).isGreaterThan(10);
    assertThat(error(lines, "net")).isLessThan(3);
    assertThat(folder.resolve("forecast.html")).content(UTF_8).contains("2021-02-04");
  }

  @Test
  void namesAGapAndAColumnThatIsNotThere() throws IOException {
    assertThat(forecast(sales(100), "sales").error()).contains("line 102", "--fill-gaps");
    assertThat(forecast(sales(-1), "sale").error()).contains("\"sale\"", "sales");
  }

  @Test
  void findsASeasonInTheValuesAndNoneInNoise() {
    double[] noise = new SplittableRandom(1).doubles(600).toArray();
    double[] waves =
        IntStream.range(0, 600)
            .mapToDouble(i -> Math.sin(2 * Math.PI * i / 17) + noise[i] + 0.1 * i)
            .toArray();
    assertThat(Seasons.of(waves, 0)).isEqualTo(17);
    assertThat(Seasons.of(noise, 0)).isEqualTo(1);
    assertThat(Seasons.of(noise, 12)).isEqualTo(12);
  }

  private Path sales(int missing) throws IOException {
    return Files.writeString(
        folder.resolve("shop.csv"),
        IntStream.range(0, 400)
            .filter(i -> i != missing)
            .mapToObj(i -> LocalDate.of(2020, 1, 1).plusDays(i) + "," + (WEEK[i % 7] + i / 2.0))
            .collect(Collectors.joining("\n", "day,sales\n", "\n")));
  }

  private Launch forecast(Path file, String column) {
    return Launch.of(
        "forecast", file, "--column", column, "--steps=600", "--backend=portable", "--out", folder);
  }

  private static double error(List<String> lines, String rule) {
    String line = lines.stream().filter(each -> each.startsWith(rule)).findFirst().orElseThrow();
    return Double.parseDouble(line.substring(rule.length()).strip().split(" ", -1)[0]);
  }
}
