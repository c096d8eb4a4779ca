package dev.synapt.data;

import static dev.synapt.data.Fixtures.inputs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Dataset;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.table.TableCoding;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A file to predict follows training where it is in doubt. In texts, | ends a line and _ is a tab.
 */
class TableConventionsTest {
  private static final String GERMAN = "g_n_y|2.045_2_204,50|3.689_3_368,90";

  @TempDir Path folder;

  private Table table(String text) throws IOException {
    Path file = Files.createTempFile(folder, "table", "");
    return Table.read(Files.writeString(file, text.replace('|', '\n').replace('_', '\t')))
        .reportingTo(note -> {});
  }

  /** The first raw input of each row, by the coding as a model's file keeps it. */
  private static List<Float> firsts(Attachment saved, Table table) {
    List<Float> firsts = new ArrayList<>();
    table.forEachInput(
        (TableCoding) Attachments.readPreprocessing(saved).coding(), input -> firsts.add(input[0]));
    return firsts;
  }

  private static List<Float> firsts(Dataset train, Table table) {
    return firsts(Attachments.write(train.preprocessing()), table);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        GERMAN + "!g_n|2.500_2!2500",
        GERMAN + "!g_n|2,500_2!2.5",
        GERMAN + "!g,n|2.500,2!2500",
        GERMAN + "!g,n|\"2,500\",2!2500",
        GERMAN + "!g_n|2.500_2|3.25_1!2.5",
        GERMAN + "!g_n_y|2.500_2_250.50!2.5",
        "g;n;y|2.045;2;1,5|3.689;3;2,5!g;n|2.500;2!2500",
        "g,n,y|1.5,2,a|3.25,3,b!g_n|2,500_2!2500",
        "g,n,y|1.5,2,a|3.25,3,b!g;n|2,500;2!2.5",
        "g,n,y|1.5,2,a|3.25,3,b!g;n|2.500;2!2.5",
        "g;n;y|1,500;2;a|3,250;3;b!g_n|2,500_2!2.5",
        "g_n_y|1.500_2_a|3.250_3_b!g;n|2.500;2!2.5",
        "g_n_y|1.200,5_2.5_a|3.400_3.5_b!g_n|2.500_1.5!2500",
        "g,y|13/01/2024,a|15/01/2024,b!g|01/02/2024!18",
        "g,y|01/13/2024,a|01/15/2024,b!g|01/02/2024!-12",
        "g,y|13/01/2024,a|15/01/2024,b!g|01/02/2024|01/20/2024!-12",
        "a,1,2|b,3,4|a,5,7!7,8|9,1!7",
        "a,1,2|b,3,4|a,5,7!y,g,n|a,7,8!7",
        "g,y,n|1,a,2|3,b,5!7,8|9,1!7",
        "g,y,n|1,a,2|3,b,5!7,a,8!7"
      })
  void followsTrainingUnlessTheFileIsPlainlyDifferent(String train, String other, float first)
      throws IOException {
    Dataset data = table(train).dataset(train.startsWith("a") ? "1" : "y");
    assertThat(firsts(data, table(other)).get(0)).isEqualTo(first);
  }

  @Test
  void keepsTheUsersChoices() throws IOException {
    Dataset marked = table("g_y|1.500_a|12_b").withDecimalMark(',').dataset("y");
    assertThat(firsts(marked, table("g|2.500"))).containsExactly(2500f);
    assertThat(firsts(marked, table("g|2.500").withDecimalMark('.'))).containsExactly(2.5f);
    assertThat(inputs(table("g_y|2.500_a").like(marked).raw())).containsExactly(2500f);

    Dataset filled = table("g,n,y|1,1,a|3,2,b").fillingMissing().dataset("y");
    List<String> notes = new ArrayList<>();
    assertThat(firsts(filled, table("g,n|?,1").reportingTo(notes::add))).containsExactly(2f);
    assertThat(notes).containsExactly("Column \"g\" has a missing or unknown value in 1 row.");

    Dataset bare = table("p,u,a|q,v,b").withoutHeader().dataset("3");
    assertThat(firsts(bare, table("q,u|p,v"))).containsExactly(0f, 1f);
    assertThatThrownBy(() -> table("q|p").checkInputs(bare))
        .hasMessageContaining("it has 1, and training had 3");
  }

  @ParameterizedTest
  @CsvSource({"windows-1251, кошка, собака", "windows-1250, čaj, řepa"})
  void keepsTheEncoding(Charset charset, String one, String two) throws IOException {
    Path train =
        Files.writeString(folder.resolve("train"), "c,y\n" + one + ",a\n" + two + ",b", charset);
    Dataset data = Table.read(train, charset).dataset("y");
    Path other = Files.writeString(folder.resolve("other"), "c\n" + two + "\n" + one, charset);
    assertThat(firsts(data, Table.read(other))).containsExactly(0f, 1f);
    assertThat(firsts(data, table("c|" + one))).containsExactly(1f);
  }

  @Test
  void aCodingOfTheFirstReleaseReadsAsItDid() throws IOException {
    String number =
        "{'kind':'number','column':'%s','unit':'','origin':0,'step':1,'mean':3,'gaps':false}"
            .replace('\'', '"');
    String saved =
        "{\"steps\":[],\"source\":{\"kind\":\"table\",\"inputs\":["
            + number
            + "],\"label\":"
            + number
            + "}}";
    assertThat(firsts(new Attachment(saved.formatted("g", "y"), Map.of()), table("g_n|2.500_2")))
        .containsExactly(2.5f);
    assertThat(
            firsts(
                new Attachment(saved.formatted("5.1", "1"), Map.of()), table("5.1,1|4.9,0|4.7,1")))
        .containsExactly(4.9f, 4.7f);
  }
}
