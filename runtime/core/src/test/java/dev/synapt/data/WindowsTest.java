package dev.synapt.data;

import static dev.synapt.data.Fixtures.input;
import static dev.synapt.data.Fixtures.inputs;
import static dev.synapt.data.Fixtures.targets;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Dataset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowsTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private Table table(String text) throws IOException {
    return Table.read(Files.writeString(Files.createTempFile(folder, "series", ""), text))
        .reportingTo(notes::add);
  }

  /** These days of January, on each of which x is the day and y is ten times that. */
  private static String days(int... days) {
    return IntStream.of(days)
        .mapToObj(day -> "2024-01-%02d,%d,%d\n".formatted(day, day, 10 * day))
        .collect(Collectors.joining("", "date,x,y\n", ""));
  }

  @Test
  void cutsSortedRowsByTimeAndScalesByTheTrainingPartAlone() throws IOException {
    Windows.Parts parts =
        Windows.of(table(days(10, 9, 8, 1, 2, 3, 7, 6, 5, 4)), "x", 3, 2).with("y").split(0.3);
    assertThat(parts.train().inputShape()).containsExactly(2, 3);
    assertThat(input(parts.train().raw(), 1)).containsExactly(2, 3, 4, 20, 30, 40);
    assertThat(targets(parts.train().raw())).containsExactly(4, 5, 5, 6, 6, 7);
    assertThat(targets(parts.test().raw())).containsExactly(8, 9, 9, 10);
    assertThat(parts.series().time(parts.firstTarget(0))).isEqualTo("2024-01-08");
    assertThat(notes).contains("The rows are not in the order of time, and are sorted.");

    // 1 to 7 have mean 4 and deviation 2.
    assertThat(input(parts.test(), 0))
        .containsExactly(new float[] {0.5f, 1, 1.5f, 0.5f, 1, 1.5f}, within(1e-6f));
    assertThat(targets(parts.test())).containsExactly(2, 2.5f, 2.5f, 3);

    Preprocessing saved =
        Attachments.readPreprocessing(Attachments.write(parts.train().preprocessing()));
    assertThat(saved).usingRecursiveComparison().isEqualTo(parts.train().preprocessing());
    Dataset later = Windows.like(table(days(5, 6, 7, 8, 9, 10)), saved);
    assertThat(inputs(later)).isEqualTo(inputs(parts.test()));
    assertThat(targets(later)).isEqualTo(targets(parts.test()));
  }

  @Test
  void fillsGapsFromThePastAndNeverForTargets() throws IOException {
    Table lacksRow = table(days(1, 2, 3, 5, 6));
    Table lacksValue = table(days(1, 2, 3, 4, 5, 6).replace(",4,", ",NA,"));
    for (Table table : List.of(lacksRow, lacksValue)) {
      Dataset filled = Windows.of(table, "x", 2, 1).fillingGaps(1).all().raw();
      assertThat(inputs(filled)).containsExactly(1, 2, 3, 3, 3, 5);
      assertThat(targets(filled)).containsExactly(3, 5, 6);
      assertThat(targets(Windows.of(table, "x", 1, 1).skippingGaps().all().raw()))
          .containsExactly(2, 3, 6);
    }
    assertThat(inputs(Windows.of(lacksRow, "x", 2, 1).rowsAsSteps().all().raw()))
        .containsExactly(1, 2, 2, 3, 3, 5);
    assertThatThrownBy(() -> Windows.of(lacksRow, "x", 2, 1).all())
        .hasMessageContainingAll(
            "line 5", "no row for 2024-01-04", "steps of 1 day", "fillingGaps");
    assertThatThrownBy(() -> Windows.of(lacksValue, "x", 2, 1).all())
        .hasMessageContaining("line 5, column 2 (\"x\"): the value is missing");
  }

  @Test
  void aLongGapIsNeverFilledAndTakesNoMemory() throws IOException {
    Windows windows =
        Windows.of(table("t,x\n1,1\n2,2\n4,4\n5,5\n9000000000000,6\n9000000000001,7"), "x", 1, 1)
            .fillingGaps(2);
    assertThatThrownBy(windows::all).hasMessageContaining("no row for 6, in a gap of over 2 steps");
    assertThat(inputs(windows.skippingGaps().all().raw())).containsExactly(1, 2, 4, 6);
  }

  @ParameterizedTest
  @CsvSource({
    "2023-11 2023-12 2024-01 2024-02, 1 month, 12, 2024-03-01",
    "2023-11-30 2023-12-31 2024-01-31 2024-02-29, 1 month, 12, 2024-03-31",
    "2023-01-01 2023-04-01 2023-07-01 2023-10-01, 3 months, 4, 2024-01-01",
    "2020-01-01 2021-01-01 2022-01-01 2023-01-01, 12 months, 0, 2024-01-01",
    "2024-01-01 2024-01-08 2024-01-15 2024-01-22, 7 days, 52, 2024-01-29",
    "2024-01-05 2024-01-08 2024-01-09 2024-01-10 2024-01-11 2024-01-12 2024-01-15 2024-01-16 2024-01-17 2024-01-18 2024-01-19, 1 weekday, 5, 2024-01-22",
    "2024-01-31T23:00 2024-01-31T23:15 2024-01-31T23:30:02 2024-01-31T23:45 2024-02-01T00:00, 15 minutes, 96, 2024-02-01T00:15",
    "2024-03-31T00:00+01:00 2024-03-31T01:00+01:00 2024-03-31T03:00+02:00, 1 hour, 24, 2024-03-31T02:00",
    "0.1 0.2 0.3 0.4, 0.1, 0, 0.5",
    "2021 2022 2023, 1, 0, 2024"
  })
  void findsTheStep(String times, String step, int season, String next) throws IOException {
    Table table = table("time,x\n" + times.replace(" ", ",1\n") + ",2");
    Series series = Windows.of(table, "x", 1, 1).split(0.25).series();
    assertThat(series.step()).isEqualTo(step);
    assertThat(series.season()).isEqualTo(season);
    assertThat(series.time(series.size())).isEqualTo(next);
  }

  @Test
  void takesTheFilesOrderWithoutATimeAndKeepsLargeValuesApart() throws IOException {
    Dataset data =
        Windows.of(table("x\n5000000003\n5000000001\n5000000003\n5000000001"), "x", 1, 1).all();
    assertThat(inputs(data)).containsExactly(1, -1, 1);
    assertThat(notes).anyMatch(note -> note.contains("the file's order"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "d,x|2024-01-01,1|2024-01-02,2|2024-01-01,3!line 4, column 1 (\"d\"): line 2 has the same time",
        "d,x|2024-01-01,1|,2|2024-01-03,3!line 3, column 1 (\"d\"): the time is missing",
        "t,x|0,1|2,2|4,3|7,4!7 follows 4, but the series has steps of 2",
        "t,x|1,1|2,many|3,3!\"many\" is not a number",
        "a,b,x|2024-01-01,2024-02-01,1|2024-01-02,2024-02-02,2!any of \"a\", \"b\"",
        "x|1|2!has 1 steps, and no window fits: one needs 2"
      })
  void namesAFault(String text, String message) {
    assertThatThrownBy(() -> Windows.of(table(text.replace('|', '\n')), "x", 1, 1).split(0.3))
        .hasMessageContaining(message);
  }
}
