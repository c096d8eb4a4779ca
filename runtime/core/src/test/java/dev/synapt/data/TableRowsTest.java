package dev.synapt.data;

import static dev.synapt.data.Fixtures.gzip;
import static dev.synapt.data.Fixtures.inputs;
import static dev.synapt.data.Fixtures.labels;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Dataset;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every row arrives once, or the user hears why not: headers, spaces, ARFF and archives. */
class TableRowsTest {
  private static final String ROWS = "5.1,3.5,oak\n4.9,3,elm\n4.7,3.2,oak\n4.6,3.1,elm\n";
  private static final String TREES = "len,wid,kind\n" + ROWS;

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private Table table(byte[] content) throws IOException {
    return Table.read(Files.write(Files.createTempFile(folder, "table", ""), content))
        .reportingTo(notes::add);
  }

  private Table table(String text) throws IOException {
    return table(text.getBytes(UTF_8));
  }

  private static void assertTrees(Dataset data) {
    assertThat(inputs(data.raw())).containsExactly(5.1f, 3.5f, 4.9f, 3, 4.7f, 3.2f, 4.6f, 3.1f);
    assertThat(data.classNames()).containsExactly("elm", "oak");
    assertThat(labels(data)).containsExactly(1, 0, 1, 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {",", ";", "\t", " ", "   ", ", "})
  void findsThatThereIsNoHeader(String separator) throws IOException {
    for (String label : List.of("3", "column 3", "oak")) {
      assertTrees(table(ROWS.replace(",", separator)).dataset(label));
    }
    assertThat(notes)
        .contains("Line 1 is taken as data, so there is no header (Table.withHeader).");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5.1,3.5,1\n4.9,3.0,0\n4.7,3.2,1",
        "0,0,0\n0,1,1\n1,0,1",
        "p,x,s\ne,x,y\np,b,s",
        "about 5,2,a\n3,4,b\n5,6,a",
        "1\t2\ta\n3\t\t4\tb\n5\t6\ta",
        "?,2,a\n3,4,b\n5,6,a",
        "|a title\n39, State, a\n50, Self, b\n38, Own, a",
        "2024-01-01,1,a\n2024-01-02,2,b\n2024-01-03,3,c"
      })
  void keepsAFirstRowOfData(String text) throws IOException {
    assertThat(table(text).column("3")).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0,1,2", "2019,2020,2021", "1st,2nd,3rd", "Na,K,3"})
  void keepsAHeaderOfNumbers(String header) throws IOException {
    Table table = table(header + "\n5,3,1\n4,9,0\n7,2,1");
    assertThat(table.columns()).containsExactly(header.split(",", -1));
    assertThat(table.withoutHeader().column("3")).hasSize(4);
  }

  @Test
  void keepsDecimalCommasWholeWithoutAHeader() throws IOException {
    assertThat(table("5,1;red;oak\n4,9;red;elm\n4,7;blue;oak").column("1"))
        .containsExactly("5,1", "4,9", "4,7");
  }

  @Test
  void passesOverDrawnLines() throws IOException {
    String spaced = ROWS.replace(",3,", ",3.0,").replace(",", "  ");
    assertTrees(table("len  wid  kind\n--------------\n" + spaced).dataset("kind"));
    assertTrees(table("len  wid  kind\n===  ===  ====\n" + spaced).dataset("kind"));
    assertTrees(table("```csv\n" + TREES + "```\n").dataset("kind"));
    String barred = ROWS.replace(",", " | ").replaceAll("(?m)^(.+)$", "| $1 |");
    assertTrees(table("| len | wid | kind |\n|---:|---:|---|\n" + barred).dataset("kind"));
    assertThat(table("a,b\n-,---\n+,x\n-,y").withHeader().column("a")).hasSize(3);
  }

  @Test
  void tellsOfUnitsFootnotesAndRowsThatPassForComments() throws IOException {
    assertTrees(table("len,wid,kind\ncm,[g/cm3],\n" + ROWS).dataset("kind"));
    assertTrees(table(TREES + "\nSource: a survey\nAll rights kept\n").dataset("kind"));
    assertTrees(table((TREES + "#1,2,oak\n").replace(',', ' ')).dataset("kind"));
    assertThat(notes)
        .contains(
            "Line 2 is left out, as a row of units.",
            "Line 7 and 1 more are left out, as standing below the table.",
            "Line 6 is left out for starting with #. Put such a cell in quotes if it is data.");
    assertThat(table("len,wid,kind\nsome,more,oak\n" + ROWS).column("len")).hasSize(5);
    assertThat(table(TREES + "\nnot measured\n" + ROWS).column("len"))
        .hasSize(9)
        .element(4)
        .isEqualTo("not measured");
  }

  @Test
  void aDatabasesCountOfRowsIsNoRow() throws IOException {
    String printed = " name | kind\n------+-----\n Ann | oak\n Bob | elm\n Cy | oak\n(3 rows)\n";
    assertThat(table(printed).column("name")).containsExactly("Ann", "Bob", "Cy");
    assertThat(notes).contains("Line 6 is left out, as standing below the table.");
  }

  @Test
  void rowNumbersThatStartAgainInJoinedFilesAreNoInput() throws IOException {
    String first = ",len,wid,kind\n0,5.1,3.5,oak\n1,4.9,3,elm\n2,4.7,3.2,oak\n";
    String joined = first + ",len,wid,kind\n0,4.6,3.1,elm\n";
    assertTrees(table(joined).dataset("kind"));
    assertThat(table(joined.replace(",len", "visit,len")).dataset("kind").inputSize()).isEqualTo(3);
  }

  @Test
  void namesJsonAndHtml() throws IOException {
    String object = "{\"len\": 5.1, \"kind\": \"oak\"}";
    for (String json : List.of(object + "\n" + object, "\ufeff[\n  " + object + "\n]")) {
      assertThatThrownBy(() -> table(json)).hasMessageContaining("it is JSON");
    }
    assertThatThrownBy(() -> table("<!DOCTYPE html>\n<p>Sign in, please</p>"))
        .hasMessageContaining("it is HTML or XML");
    assertTrees(table(TREES.replace("len", "{len}")).dataset("kind"));
  }

  @Test
  void readsTextThatIsSetToTheRight() throws IOException {
    String text =
        """
        age      soil kind
         69      loam  ash
         74 clay soil  oak
         60      sand  oak
        """;
    assertThat(table(text).column("soil")).containsExactly("loam", "clay soil", "sand");
  }

  @Test
  void judgesTheFirstRowOfALongFile() throws IOException {
    StringBuilder messages = new StringBuilder();
    StringBuilder numbers = new StringBuilder();
    for (int i = 0; i < 40; i++) {
      messages
          .append(i % 2 == 0 ? "ham" : "spam")
          .append("\tcall me, or not" + "!".repeat(i) + "\n");
      numbers.append(i * 0.5).append(i % 2 == 0 ? ",a\n" : ",b\n");
    }
    assertThat(table(messages.toString()).column("1")).hasSize(40);
    assertThat(table("kind\ttext\n" + messages).column("1")).hasSize(40);
    assertThat(table("1.5,rare\n" + numbers).column("1")).hasSize(41);
    assertThat(table("450,class\n" + numbers).column("1")).hasSize(40);
  }

  @Test
  void theUserSettlesTheHeaderAndNamesColumnsByPlace() throws IOException {
    assertThat(table("7,3\n1,2\n3,4").withHeader().column("3")).containsExactly("2", "4");
    assertThat(table("a,x\nb,y\nc,z").withoutHeader().column("2")).containsExactly("x", "y", "z");
    assertThat(inputs(table(TREES).without("1").dataset("3").raw()))
        .containsExactly(3.5f, 3, 3.2f, 3.1f);
    assertThatThrownBy(() -> table(ROWS).dataset("kind"))
        .hasMessageContaining("no header, so name a column by its place, from 1 to 3");
    table("0,1,2\n5,3,1\n4,9,0").column("2");
    assertThat(notes)
        .contains("Line 1 is taken as the header, though it has numbers (Table.withoutHeader).");
  }

  @Test
  void tellsOfDataAboveTheHeaderEvenUnasked() throws IOException {
    assertTrees(table("5.5,3.3,oak\n" + TREES).dataset("3"));
    assertThat(notes)
        .containsExactly("Line 1 is left out, as standing above the header on line 2.");

    ByteArrayOutputStream logged = new ByteArrayOutputStream();
    Handler handler = new StreamHandler(logged, new SimpleFormatter());
    Logger logger = Logger.getLogger("dev.synapt.data");
    logger.addHandler(handler);
    try {
      assertTrees(
          Table.read(Files.writeString(folder.resolve("t"), "5.5,3.3,oak\n" + TREES))
              .dataset("kind"));
    } finally {
      logger.removeHandler(handler);
      handler.close();
    }
    assertThat(logged.toString(UTF_8)).contains("Line 1 is left out");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "len,wid,kind",
        "\ufeff\"len\",\"wid\",\"kind\"",
        "LEN,Wid,Kind,",
        "Trees\nlen,wid,kind"
      })
  void passesOverAHeaderThatComesAgain(String again) throws IOException {
    assertTrees(table("Trees\n" + TREES.replace("4.7", again + "\n4.7")).dataset("kind"));
    assertThat(notes).anyMatch(note -> note.matches("Line 5 .*repeats? the header.*"));
  }

  @Test
  void joinsTablesOfTextButRefusesAnotherOrder() throws IOException {
    assertThat(table("c,y\np,a\nq,b\nc,y\np,b").dataset("y").classNames())
        .containsExactly("a", "b");
    assertThatThrownBy(() -> table(TREES + "wid,len,kind\n3,5,oak").dataset("kind"))
        .hasMessageContaining("line 6 is the header again");
  }

  @ParameterizedTest
  @ValueSource(strings = {" ", "\t", ",", ";"})
  void takesRsRowNames(String separator) throws IOException {
    String[] rows = ROWS.replaceAll("[a-z]+", "\"$0\"").split("\n", -1);
    for (String prefix : List.of("", "tree no. ")) {
      StringBuilder text = new StringBuilder("\"len\",\"wid\",\"kind\"\n");
      IntStream.range(0, 4)
          .forEach(i -> text.append("\"" + prefix + (i + 1) + "\"," + rows[i] + "\n"));
      String written = text.toString().replace(",", separator);
      assertTrees(table(written).dataset("kind"));
      assertTrees(table(written.replace("\"", "").replace("tree no. ", "t")).dataset("kind"));
      if (!separator.equals(",")) {
        assertTrees(table(written.replace('.', ',')).dataset("kind"));
      }
      assertTrees(table("Trees\n\n" + written.replace("\n", separator + "\n")).dataset("kind"));
      assertThat(table(written + written).column("kind")).hasSize(8);
    }
  }

  @Test
  void takesNoDecimalCommaForARowName() {
    assertThatThrownBy(() -> table("len,kind\n5,1,oak\n4,9,elm\n7,2,oak").dataset("kind"))
        .hasMessageContaining("names only 2 columns");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "len  wid kind\n5.1  3.5 oak\n4.9  3   elm\n4.7  3.2 oak\n4.6  3.1 elm\n",
        "Trees\n\n  len wid kind\r\n  5.1 3.5  oak\r\n  4.9   3  elm\r\n  4.7 3.2  oak\r\n  4.6 3.1  elm",
        "Trees of the wood\nlen wid kind\n5.1 3.5 oak\n4.9 3 elm\n# by eye\n4.7 3.2 oak\n4.6 3.1 elm",
        "# len wid kind\n5.1 3.5 oak\n4.9 3 elm\n4.7 3.2 oak\n4.6 3.1 elm",
        "5.1   3.5\t\"oak\"\n4.9   3.\t\"elm\"\n4.7   3.2\t\"oak\"\n4.6   3.1\t\"elm\"",
        "leaf len  leaf wid  kind\n5.1       3.5       oak\n4.9       3         elm\n4.7       3.2       oak\n4.6       3.1       elm"
      })
  void readsColumnsBetweenSpaces(String text) throws IOException {
    assertTrees(table(text).dataset("3"));
  }

  @Test
  void spacesShiftNoCell() throws IOException {
    Table aligned = table("town      n  kind\nNew York  1  a\nRome         b\nOslo      3  a");
    assertThat(aligned.column("town")).containsExactly("New York", "Rome", "Oslo");
    assertThat(aligned.column("n")).containsExactly("1", "", "3");
    assertThat(table("\"a\" \"b\"\n\"1\" \"x, \\\"y\\\"\" 2\n\"2\" \"z, w\" NA").column("a"))
        .containsExactly("x, \"y\"", "z, w");
    assertThat(table("full name\nAnn Lee\nBo Kim").column("full name"))
        .containsExactly("Ann Lee", "Bo Kim");
    assertThat(table("x\n5 kg\n6 kg").column("x")).containsExactly("5 kg", "6 kg");
    assertThat(table("a b,c d\n1 2 x,3\n4 5 y,6").column("c d")).containsExactly("3", "6");
    assertThatThrownBy(() -> table("a b c\n1 2 3\n4 6\n7 8 9").column("c"))
        .hasMessageContaining("line 3 has 2 cells");
  }

  private static final String ARFF =
      """
      % Trees, by size
      @RELATION 'a wood'

      @attribute 'leaf len' REAL % in cm
      @attribute zone{3, 1, 2}
      @attribute\tseen date "dd/MM/yyyy"
      @attribute kind {oak,'it\\'s, elm',NA}
      @data
      1.234, 1, 01/02/2024, oak
      % none in March
      2,3,'03/02/2024','it\\'s, elm' % a comment
      {2 02/02/2024, 3 NA}
      """;

  @Test
  void readsArffWithItsDeclaredTypes() throws IOException {
    Table table = table(ARFF);
    assertThat(table.column("seen")).containsExactly("2024-02-01", "2024-02-03", "2024-02-02");
    Dataset data = table.without("seen").dataset("kind");
    assertThat(inputs(data.raw())).containsExactly(1.234f, 0, 1, 0, 2, 1, 0, 0, 0, 1, 0, 0);
    assertThat(data.classNames()).containsExactly("oak", "it's, elm", "NA");
    assertThat(labels(data)).containsExactly(0, 1, 2);
    assertThat(
            table("@relation r\n@attribute x real\n@attribute y integer\n@data\n5 0\n7 1")
                .dataset("y")
                .classNames())
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,4,?,oak|line 13: \"4\" is not among the values declared",
        "1,1,?|fewer values than the 4",
        "1,?,?,oak|line 13, column 2 (\"zone\"): the value is missing",
        "1,1,?,?|the label is missing",
        "1,1,30/02/2024,oak|is not a date like dd/MM/yyyy",
        "1,1,?,oak,{5}|has a weight",
        "{9 1}|not the index",
        "{0 1|closing brace"
      })
  void namesAFaultInArff(String row, String message) {
    assertThatThrownBy(() -> table(ARFF + row).without("seen").dataset("kind"))
        .hasMessageContaining(message);
  }

  private static byte[] zip(byte[] content, String... names) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (String name : names) {
        out.putNextEntry(new ZipEntry(name));
        out.write(content);
      }
    }
    return bytes.toByteArray();
  }

  /** The oldest form, which has no magic. */
  private static byte[] tar(byte[] content, String... names) {
    int entry = 512 + (content.length + 511) / 512 * 512;
    ByteBuffer tar = ByteBuffer.allocate(names.length * entry + 1024);
    for (int i = 0; i < names.length; i++) {
      int at = i * entry;
      tar.put(at, names[i].getBytes(UTF_8))
          .put(at + 124, "%011o".formatted(content.length).getBytes(UTF_8));
      int sum = 8 * ' ' + IntStream.range(at, at + 512).map(tar::get).sum();
      tar.put(at + 148, "%06o\0 ".formatted(sum).getBytes(UTF_8)).put(at + 512, content);
    }
    return tar.array();
  }

  @Test
  void opensAnArchiveOfOneTable() throws IOException {
    byte[] trees = TREES.getBytes(UTF_8);
    String[] names = {"README", "d/._t.csv", "__MACOSX/t.csv", "d/t.names", "d/t.data"};
    for (byte[] archive :
        List.of(
            zip(trees, names),
            tar(trees, names),
            gzip(tar(trees, names)),
            zip(gzip(trees), "t.gz"),
            gzip(gzip(trees)))) {
      assertTrees(table(archive).dataset("kind"));
    }
    assertThat(notes).contains("The table is \"d/t.data\" in the archive.");
  }

  @Test
  void saysWhatAnyOtherArchiveIs() {
    byte[] trees = TREES.getBytes(UTF_8);
    assertThatThrownBy(() -> table(zip(trees, "a.csv", "b.csv")))
        .hasMessageContaining("a zip archive with 2 files: \"a.csv\", \"b.csv\"");
    assertThatThrownBy(() -> table(gzip(tar(trees, "a.png"))))
        .hasMessageContaining("a tar archive with no table");
    assertThatThrownBy(() -> table(Arrays.copyOf(tar(trees, "a.csv"), 530)))
        .hasMessageContaining("cut short");
    assertThatThrownBy(() -> table(("BZh91AY&SY" + TREES).getBytes(ISO_8859_1)))
        .hasMessageContaining("bzip2");
    assertThatThrownBy(() -> table("\u00fd7zXZ\0".getBytes(ISO_8859_1))).hasMessageContaining("xz");
    assertThatThrownBy(() -> table(zip(trees, "[Content_Types].xml", "xl/workbook.xml")).columns())
        .hasMessageContainingAll("synapt-runtime", "fastexcel-reader");
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv", "xl/workbook.xml"})
  void limitsWhatAnArchiveUnpacksTo(String name) throws IOException {
    byte[] bomb =
        name.endsWith("csv")
            ? zip(new byte[70 << 20], name)
            : zip(new byte[35 << 20], name, "[Content_Types].xml");
    assertThatThrownBy(() -> table(bomb)).hasMessageContaining("200 times");
  }
}
