package dev.synapt.data;

import static dev.synapt.data.Fixtures.input;
import static dev.synapt.data.Fixtures.inputs;
import static dev.synapt.data.Fixtures.targets;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Dataset;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private Table table(String text) throws IOException {
    Path file = Files.writeString(Files.createTempFile(folder, "table", ".csv"), text);
    return Table.read(file).reportingTo(notes::add);
  }

  private Table table(String header, int rows, IntFunction<String> row) throws IOException {
    return table(
        header + "\n" + IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n")));
  }

  @Test
  void standardisesNumbersAndTargetsButNotCategories() throws IOException {
    Dataset data = table("x,c,y\n10,p,1.5\n30,q,3.5\n").numbers("y");
    assertThat(inputs(data)).containsExactly(-1, 0.5f, -0.5f, 1, -0.5f, 0.5f);
    assertThat(targets(data)).containsExactly(-1, 1);
    assertThat(targets(data.raw())).containsExactly(1.5f, 3.5f);
  }

  @ParameterizedTest
  @CsvSource({"1e-60, 3e-60", "1e200, 3e200", "1700000000000, 1700000000002"})
  void keepsNumbersOfAnyScaleApart(String low, String high) throws IOException {
    Dataset data = table("x,y\n" + low + "," + low + "\n" + high + "," + high).numbers("y");
    assertThat(inputs(data)).containsExactly(new float[] {-1, 1}, within(1e-6f));
    assertThat(targets(data)).containsExactly(new float[] {-1, 1}, within(1e-6f));
  }

  @Test
  void leavesOutWhatCannotBeLearnedFrom() throws IOException {
    Table table =
        table(
            ",CustomerID,name,comment,site,blank,paid,y",
            40,
            i ->
                i
                    + ","
                    + (9000 - 7 * i)
                    + ",N"
                    + i
                    + "x,it was day "
                    + i
                    + ",here,,"
                    + 3 * i
                    + ","
                    + i % 2);
    assertThat(input(table.dataset("y").raw(), 2)).containsExactly(6);
    assertThat(notes)
        .containsExactly(
            "Column \"column 1\" is left out: it is an identifier.",
            "Column \"CustomerID\" is left out: it is an identifier.",
            "Column \"name\" is left out: it is different in most rows.",
            "Column \"comment\" is left out: it is free text.",
            "Column \"site\" is left out: it is the same in every row.",
            "Column \"blank\" is left out: it is empty.");
    assertThat(input(table.withNumbers("customer id").without("paid").dataset("y").raw(), 2))
        .containsExactly(8986);
  }

  @Test
  void takesCodesAndMixedLevelsAsCategories() throws IOException {
    List<String> doors = List.of("2", "4", "5more");
    Table table =
        table(
            "zip,doors,y", 12, i -> (i < 6 ? "01234," : "98765,") + doors.get(i % 3) + "," + i % 2);
    assertThat(input(table.dataset("y").raw(), 2)).containsExactly(1, 0, 0, 0, 1);
  }

  @Test
  void learnsFromWordsWhenThereIsNothingElse() throws IOException {
    Table table =
        table("text,y", 10, i -> (i % 2 == 0 ? "Good" : "bad") + " film no" + i + "," + i % 2);
    assertThat(inputs(table.dataset("y").raw().select(0, 1))).containsExactly(0, 1, 1, 1, 1, 0);
  }

  @Test
  void poolsTheRarestOfManyCategories() throws IOException {
    Dataset data = table("city,y", 900, i -> "c" + i % 300 + "x," + i % 2).dataset("y");
    assertThat(data.inputSize()).isEqualTo(257);
    assertThat(input(table("city,y\nnew,0").like(data).raw(), 0)[256]).isEqualTo(1);
  }

  @Test
  void tellsClassesFromNumbers() throws IOException {
    assertThat(
            table("x,y", 12, i -> i + "," + List.of("10", "2", "-1", "2.0").get(i % 4))
                .dataset("y")
                .classNames())
        .containsExactly("-1", "2", "10");
    assertThat(table("x,y", 12, i -> i + "," + i * i).dataset("y").classNames()).isEmpty();
    assertThat(table("x,y", 12, i -> i + "," + i % 3 * 0.5).dataset("y").classNames()).isEmpty();
    assertThat(table("x,label", 90, i -> i + "," + i % 30).dataset("label").classNames())
        .hasSize(30);
    assertThat(table("x,y\n1,a\n2,A\n3,None\n4,=1+1").dataset("y").classNames())
        .containsExactly("=1+1", "A", "a", "None");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-01-31|2024-02-02",
        "31/01/2024|02/02/2024",
        "1/31/24|2/2/24",
        "31.01.2024|02.02.2024",
        "2024/01/31|2024/02/02",
        "31 Jan 2024|2-Feb-24",
        "\"January 31, 2024\"|\"Feb 2, 2024\"",
        "2024-01-31T05:30:00+05:30|2024-02-02 00:00Z",
        "1/31/2024 12:00 AM|2/2/2024 12:00:00 am"
      })
  void readsDatesInEachSpelling(String dates) throws IOException {
    Dataset iso = table("d,y\n2024-01-31,a\n2024-02-02,b").dataset("y");
    Dataset data = table("d,y\n" + dates.replace("|", ",a\n") + ",b").dataset("y");
    assertThat(input(data.raw(), 0)).hasSize(5).startsWith(-1);
    assertThat(inputs(data)).isEqualTo(inputs(iso));
  }

  @ParameterizedTest
  @CsvSource({
    "grade, 5, 20, false", "G3, 0, 20, false", "y, 0, 15, false", "quality, 3, 8, false",
        "y, 3, 9, false",
    "rating, 1, 5, false", "examScore, 0, 10, false", "covid, 10, 25, false", "y, 0, 9, true",
        "y, 1, 3, true",
    "target, 0, 19, true", "grade_class, 0, 4, true", "score, 0, 1, true", "type, 11, 25, true"
  })
  void takesScoresAsNumbers(String name, int low, int high, boolean classes) throws IOException {
    Dataset data =
        table("x," + name, 90, i -> i + "," + (low + i % (high - low + 1))).dataset(name);
    assertThat(data.classNames()).hasSize(classes ? high - low + 1 : 0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"?", "NA", "n/a", "NaN", "null", "#N/A", "-", "<NA>", "N.A", "[NULL]", "(blank)"})
  void aMissingLabelIsNoClass(String gap) throws IOException {
    Table table = table("x,y\n1,oak\n2," + gap + "\n3,elm");
    assertThatThrownBy(() -> table.dataset("y"))
        .hasMessageContaining("line 3, column 2 (\"y\"): the label is missing");
    Dataset data = table.fillingMissing().dataset("y");
    assertThat(data.classNames()).containsExactly("elm", "oak");
    assertThat(inputs(data.raw())).containsExactly(1, 3);
    assertThat(notes).contains("The label is missing in 1 row, left out for that reason.");
    assertThat(table.withClasses(gap).dataset("y").classNames()).hasSize(3);
  }

  @Test
  void signsAndSodiumAreClasses() throws IOException {
    assertThat(table("x,y\n1,+\n2,-").dataset("y").classNames()).containsExactly("+", "-");
    assertThat(table("x,y\n1,K\n2,Na").dataset("y").classNames()).containsExactly("K", "Na");
  }

  @ParameterizedTest
  @CsvSource({
    "covid, false",
    "COVID, false",
    "rapid, false",
    "hybrid, false",
    "Madrid, false",
    "mid, false",
    "aid, false",
    "id, true",
    "userid, true",
    "patient_id, true",
    "OrderID, true",
    "ID number, true",
    "id_shop, true"
  })
  void knowsAnIdentifierByAWholeWord(String name, boolean identifier) throws IOException {
    Dataset data =
        table(name + ",x,y", 6, i -> (i * 37 % 11 + 100) + "," + i * 0.5 + "," + i % 2)
            .dataset("y");
    assertThat(Table.describe(data))
        .containsEntry(name, identifier ? "left out: an identifier" : "numbers");
  }

  @ParameterizedTest
  @ValueSource(strings = {"020 060 120", "01 02 10"})
  void shortCodesWithLeadingZerosAreCategories(String codes) throws IOException {
    Dataset data =
        table("code,y", 6, i -> codes.split(" ", -1)[i % 3] + "," + i * 0.5).dataset("y");
    assertThat(Table.describe(data)).containsEntry("code", "3 categories");
  }

  @Test
  void optionsSettleWhatIsAmbiguous() throws IOException {
    Table numbers = table("x;y\n1.234;a\n12;b");
    assertThat(inputs(numbers.withDecimalMark(',').classes("y").raw())).containsExactly(1234, 12);
    assertThat(inputs(numbers.withDecimalMark('.').classes("y").raw())).containsExactly(1.234f, 12);
    Table dates = table("d,y\n01/03/2023,a\n03/03/2023,b");
    assertThat(input(dates.withDayFirst(true).classes("y").raw(), 1)).startsWith(1);
    assertThat(input(dates.withDayFirst(false).classes("y").raw(), 1)).startsWith(29.5f);
    Charset cyrillic = Charset.forName("windows-1251");
    Path file = Files.writeString(folder.resolve("ru.csv"), "x,y\n1,кошка\n", cyrillic);
    assertThat(Table.read(file, cyrillic).column("Y")).containsExactly("кошка");
  }

  @Test
  void fillsGapsOnlyWhenAsked() throws IOException {
    Dataset data = table("x,c,y\n1,p,a\nn/a,,b\n5,p,b\n3,p,\n").fillingMissing().classes("y");
    assertThat(inputs(data.raw())).containsExactly(1, 0, 0, 1, 3, 1, 1, 0, 5, 0, 0, 1);
  }

  @Test
  void matchesAFurtherTableByName() throws IOException {
    Dataset train = table("sepal_length,c,y\n1,p,a\n3,q,b\n").classes("y");
    Dataset test = table("Y;extra;C;Sepal Length\nb;?;q;3,0\n").like(train);
    assertThat(inputs(test)).isEqualTo(input(train, 1));
    assertThat(targets(test)).containsExactly(0, 1);
    assertThatThrownBy(() -> table("y,c\na,p").like(train))
        .hasMessageContaining("no column is named \"sepal_length\"");
    assertThatThrownBy(() -> table("y,c,sepal_length\na,r,1").like(train))
        .hasMessageContaining("line 2, column 2 (\"c\"): \"r\" was not in the training data");
  }

  @Test
  void keepsCellsWhole() throws IOException {
    assertThat(table("a,b\n\"x, \"\"y\"\"\nz\",1\n5\" nail,2").column("a"))
        .containsExactly("x, \"y\"\nz", "5\" nail");
    assertThat(table("a\tb\tc\n\t\"Best\" film\t1\n\t\t2\nx\ty\t3").column("c"))
        .containsExactly("1", "2", "3");
    assertThat(table("a\tb\tc\n\t\"x\"\t1\n\"y\"\t\t2").column("b")).containsExactly("x", "");
    assertThat(table("x\n1,5\n2,25\n3").column("x")).containsExactly("1,5", "2,25", "3");
    assertThat(table("name\nSmith, J\nLee\nKim").column("name"))
        .containsExactly("Smith, J", "Lee", "Kim");
    assertThat(table("a, cm;b, cm\n1,5;2,5\n3,5;4,5").columns()).containsExactly("a, cm", "b, cm");
    assertThat(table("name,2019,2020\nx,1,2\ny,3,4").columns())
        .containsExactly("name", "2019", "2020");
    assertThat(table("a,a,b\n1,2,3").columns()).containsExactly("a", "a (2)", "b");
  }

  @Test
  void theCodingSurvivesItsSavedForm() throws IOException {
    Table table =
        table(
                "x,d,c,t,y",
                8,
                i -> i + " kg,2024-01-1" + i + ",c" + i % 2 + ",w" + i % 3 + " z," + 0.1 * i)
            .withWords("t");
    Dataset data = table.numbers("y");
    Preprocessing restored = Attachments.readPreprocessing(Attachments.write(data.preprocessing()));
    assertThat(restored).usingRecursiveComparison().isEqualTo(data.preprocessing());
  }
}
