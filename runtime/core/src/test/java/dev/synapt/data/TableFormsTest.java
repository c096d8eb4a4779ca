package dev.synapt.data;

import static dev.synapt.data.Fixtures.gzip;
import static dev.synapt.data.Fixtures.inputs;
import static dev.synapt.data.Fixtures.labels;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.synapt.Dataset;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** One table, as different programs and people save it. */
class TableFormsTest {
  private static final String CLEAN =
      """
      length,weight,town,kind
      1.5,1200,Köln,a
      -2.25,800,São Paulo,b
      3,950.5,Köln,b
      4.125,30,São Paulo,a
      """;
  private static final String GERMAN = CLEAN.replace(',', ';').replace('.', ',');

  @TempDir Path folder;

  private static Arguments form(String name, String text) {
    return arguments(name, text.getBytes(UTF_8));
  }

  static Stream<Arguments> forms() throws IOException {
    String quoted = CLEAN.replaceAll("[^,\n]+", "\"$0\"");
    return Stream.of(
        form("clean", CLEAN),
        form("byte-order mark", "\ufeff" + CLEAN),
        form("mark before a quote", "\ufeff" + quoted),
        arguments("UTF-16", CLEAN.getBytes(UTF_16)),
        arguments("Excel's Unicode text", ("\ufeff" + CLEAN.replace(',', '\t')).getBytes(UTF_16LE)),
        arguments("UTF-16LE without a mark", CLEAN.getBytes(UTF_16LE)),
        arguments("UTF-16BE without a mark", CLEAN.getBytes(UTF_16BE)),
        arguments("UTF-32", ("\ufeff" + CLEAN).getBytes("UTF-32LE")),
        arguments("Windows-1252", GERMAN.getBytes("windows-1252")),
        arguments("gzip", gzip(CLEAN.getBytes(UTF_8))),
        form("separate accents", CLEAN.replace("ö", "o\u0308")),
        form("tabs", CLEAN.replace(',', '\t')),
        form("tabs and quotes", quoted.replace(',', '\t')),
        form("tabs and decimal commas", GERMAN.replace(';', '\t')),
        form("bars", CLEAN.replace(',', '|')),
        form("semicolons", CLEAN.replace(',', ';')),
        form("decimal commas", GERMAN),
        form("quoted decimal commas", quoted.replace('.', ',')),
        form("thousands points", GERMAN.replace("1200", "1.200")),
        form("thousands commas", CLEAN.replace("1200", "\"1,200\"")),
        form("thousands spaces", GERMAN.replace("1200", "1\u202f200,00")),
        form("currency", CLEAN.replace("1200", "\"$1,200.00\"").replace("800", "$800")),
        form("exponent", CLEAN.replace("1200", "1.200E+03")),
        form("minus sign", CLEAN.replace("-", "−")),
        form("brackets", CLEAN.replace("-2.25", "(2.25)")),
        form("sep line", "sep=;\r\n" + GERMAN),
        form("odd sep line", "\ufeffsep=^\n" + CLEAN.replace(',', '^')),
        form("CRLF", CLEAN.replace("\n", "\r\n")),
        form("CR", CLEAN.replace("\n", "\r")),
        form("doubled CR", CLEAN.replace("\n", "\r\r\n")),
        form("no last line end", CLEAN.strip()),
        form("quotes", quoted),
        form("spaces", CLEAN.replace(",", " , ")),
        form("spaces around quotes", quoted.replace(",", " , ")),
        form("title", "Survey\n" + CLEAN),
        form("padded title", "Survey,,,\n,,,\n" + CLEAN),
        form("title with commas", "Survey, spring, 2024, final\n\n" + CLEAN),
        form("title with commas and no gap", "Survey, spring, 2024, final\n" + CLEAN),
        form("title with commas over semicolons", "Survey, spring, 2024\n" + GERMAN),
        form("title with a quote", "\"Spring\" survey\n" + CLEAN),
        form("export details", "# Exported: 2024-01-01\nSource,lab\n" + CLEAN),
        form("group names", "Sizes,,Names,\n" + CLEAN),
        form("commented header", "# " + CLEAN),
        form("empty rows", "\n \n" + CLEAN.replace("a\n", "a\n\n,,,\n  \n")),
        form("trailing separators", CLEAN.replace("\n", ",,\n")),
        form("empty first column", CLEAN.replaceAll("(?m)^", ",")),
        form("totals", CLEAN + "Total,2980.5,,\n"),
        form(
            "header in capitals",
            CLEAN.replace("length,weight,town,kind", "LENGTH,Weight,TOWN,Kind")),
        form("value with a full stop", CLEAN.replace("950.5,Köln", "950.5,Köln.")),
        form("value in capitals", CLEAN.replace("950.5,Köln", "950.5,KÖLN")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void givesTheSameValues(String name, byte[] content) throws IOException {
    Table table = Table.read(Files.write(folder.resolve("table.tsv"), content));
    Dataset data = table.dataset("kind");
    assertThat(inputs(data.raw()))
        .containsExactly(1.5f, 1200, 1, 0, -2.25f, 800, 0, 1, 3, 950.5f, 1, 0, 4.125f, 30, 0, 1);
    assertThat(data.classNames()).containsExactly("a", "b");
    assertThat(labels(data)).containsExactly(0, 1, 1, 0);

    Dataset clean =
        Table.read(Files.writeString(folder.resolve("clean.csv"), CLEAN)).classes("kind");
    assertThat(inputs(table.like(clean))).isEqualTo(inputs(clean));
  }

  static Stream<Arguments> faults() throws IOException {
    return Stream.of(
        fault(CLEAN.replace("800", ""), "line 3, column 2 (\"weight\"): the value is missing"),
        fault(CLEAN.replace("800", "NaN"), "line 3, column 2 (\"weight\"): the value is missing"),
        fault(
            CLEAN.replace("800", "#DIV/0!"), "line 3, column 2 (\"weight\"): the value is missing"),
        fault(
            CLEAN.replace("800", "inf"), "line 3, column 2 (\"weight\"): \"inf\" is not a number"),
        fault(
            CLEAN.replace("800", "8e999"), "line 3, column 2 (\"weight\"): \"8e999\" is too large"),
        fault(CLEAN.replace("800", "800 g"), "line 3, column 2 (\"weight\"): \"800 g\" is not"),
        fault(CLEAN.replace("800", "about 8"), "line 3, column 2"),
        fault(
            CLEAN.replace("950.5,Köln", "950.5,"),
            "line 4, column 3 (\"town\"): the value is missing"),
        fault(CLEAN.replace("Köln,b", "Köln"), "line 4, column 4 (\"kind\"): the label is missing"),
        fault(
            "T\r\n\r\n" + CLEAN.replace("Köln,a", "\"Kö\nln\",a").replace("800", ""),
            "line 6, column 2"),
        fault(
            CLEAN.replace("950.5", "950,5"),
            "line 4, column 5: the header, on line 1, names only 4"),
        fault(CLEAN.replace("Köln,b", "Köln,\"b"), "line 4 opens a quote"),
        fault(
            GERMAN.replace("4,125", "4.12"), "line 5, column 1 (\"length\"): \"4.12\" has another"),
        fault(
            GERMAN.replace("4,125", "4.125"),
            "line 5, column 1 (\"length\"): \"4.125\" is ambiguous"),
        fault("x;kind\n1.234;a\n12;b\n", "line 2, column 1 (\"x\"): \"1.234\" is ambiguous"),
        fault("x\tkind\n1,234\ta\n12\tb\n", "line 2, column 1 (\"x\"): \"1,234\" is ambiguous"),
        fault(
            "x,kind\n01/02/2024,a\n03/04/2024,b\n",
            "line 2, column 1 (\"x\"): \"01/02/2024\" is ambiguous"),
        fault(
            CLEAN.replace("kind", "sort"),
            "no column is named \"kind\". The header, on line 1, has \"length\""),
        fault("x,kind\n", "no rows"),
        fault("x,kind\n1,a\n2,a\n", "only one class"),
        fault(" \n", "it is empty"),
        fault("PK\3\4", "a zip archive or a workbook that cannot be opened"),
        arguments(
            "x,kind\n1,кошка\n2,собака\n".getBytes("windows-1251"), "line 2 is neither UTF-8 nor"),
        arguments("x,kind\n1,Ã©\n2,é\n".getBytes("windows-1252"), "line 3 is not UTF-8, though"));
  }

  private static Arguments fault(String text, String message) {
    return arguments(text.getBytes(UTF_8), message);
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("faults")
  void namesThePlaceOfAFault(byte[] content, String message) throws IOException {
    Path file = Files.write(folder.resolve("table.csv"), content);
    assertThatThrownBy(() -> Table.read(file).dataset("kind"))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("table.csv: ", message);
  }
}
