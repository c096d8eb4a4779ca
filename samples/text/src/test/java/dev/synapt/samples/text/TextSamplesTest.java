package dev.synapt.samples.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.samples.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs both samples from the command line to their answers. */
class TextSamplesTest {
  @TempDir Path folder;
  @TempDir Path out;

  private record Result(int status, List<String> printed, String logged) {}

  @Test
  void searchFindsAPassageThatSharesNoWordWithTheQuery() throws IOException {
    Files.writeString(folder.resolve("bank.txt"), "Rates\0 rose in the café.", ISO_8859_1);
    Files.writeString(folder.resolve(".hidden"), "A sick puppy.");
    Files.write(folder.resolve("picture.png"), new byte[] {-119, 'P', 'N', 'G', 0, 0, 0, 1});
    Path notes = Files.createDirectory(folder.resolve("sub")).resolve("notes");
    Files.writeString(notes, "The train is late.\r\n\r\nThe vet treated\r\nour dog.\33", UTF_16);

    Result result = run("search", folder, "sick puppy");
    assertThat(result.printed()).as(result.logged()).hasSize(6);
    assertThat(result.printed().get(0)).matches("0\\.\\d{3} .*").endsWith(notes + ":3");
    assertThat(result.printed().get(1).strip()).isEqualTo("The vet treated our dog.");
    assertThat(result.printed()).anyMatch(line -> line.endsWith("café."));
    assertThat(result.logged()).contains("picture.png: it is not plain text", "3 of 3 passages");
  }

  @Test
  void searchSaysWhatItLacks() {
    assertRefused("holds no text", "search", folder, "a");
    assertRefused("no such file or folder", "search", folder.resolve("x"), "a");
    assertRefused("query is empty", "search", folder, " ");
  }

  @Test
  void textLearnsSavesAndPredictsFromWhatItSaved() throws IOException {
    StringBuilder rows = new StringBuilder("Export\n\nid;Message;Topic\n");
    for (int i = 0; i < 50; i++) {
      rows.append(
          i + ";" + List.of("Rain", "Snow", "Fog").get(i % 3) + " on day " + i + ";Wetter\n");
      rows.append(i + ";" + List.of("Pay", "Lend", "Owe").get(i % 3) + " " + i + " euros;");
      rows.append(i % 10 == 0 ? "GELD\n" : "Geld\n");
    }
    Path file = Files.writeString(folder.resolve("a.csv"), rows);
    Path other =
        Files.writeString(folder.resolve("b.csv"), "n,message\n1,A storm\n2,Send dollars\n");

    Result result =
        run(
            "text",
            file,
            "--text=message",
            "--label=topic",
            "--out",
            out,
            "--backend=portable",
            "--epochs=15");
    assertThat(result.printed()).as(result.logged()).hasSize(100).startsWith("Wetter", "Geld");
    assertThat(result.logged()).contains("2 classes", "Accuracy 100.0% on 20 held-out texts");
    assertThat(out.toFile().list()).contains("TextNet.java", "model.safetensors", "report.html");
    assertThat(run("text", other, "--text=message", "--model", out).printed())
        .containsExactly("Wetter", "Geld");
  }

  @Test
  void textNamesTheRowOrColumnAtFault() throws IOException {
    Path good = Files.writeString(folder.resolve("a.csv"), "t,y\nrain,wet\nsun,dry\n");
    Path gap = Files.writeString(folder.resolve("b.csv"), "t,y\nrain,wet\nsun,\n");
    Path odd = Files.writeString(folder.resolve("c.csv"), "t,y\nfog,damp\n");
    assertRefused("no column is named \"z\"", "text", good, "--text=t", "--label=z");
    assertRefused("row 2 below the header has no label", "text", gap, "--text=t", "--label=y");
    assertRefused("only one class", "text", odd, "--text=t", "--label=y");
    assertRefused("\"damp\"", "text", good, "--text=t", "--label=y", "--test", odd);
    assertRefused("earlier run", "text", good, "--text=t", "--model", out);
  }

  @Test
  void spellingsOfALabelAreOneClass() {
    List<String> labels = List.of("Fee.", "fee", "ｆｅｅ", "fee", "1", "1.0", "a", "A");
    Classes classes = new Classes(labels);
    assertThat(classes.names()).containsExactly("1", "A", "a", "fee");
    assertThat(classes.indicesOf(labels, folder)).containsExactly(3, 3, 3, 3, 0, 0, 2, 1);
  }

  private static void assertRefused(String message, Object... args) {
    Result result = run(args);
    assertThat(result.logged()).contains(message);
    assertThat(result.status()).isEqualTo(1);
  }

  private static Result run(Object... args) {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    ByteArrayOutputStream logged = new ByteArrayOutputStream();
    PrintStream stdout = System.out;
    PrintStream stderr = System.err;
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(new PrintStream(logged, true, UTF_8));
    try {
      String[] words = Stream.of(args).map(String::valueOf).toArray(String[]::new);
      int status = Main.execute(new TextSamples(), words);
      return new Result(status, printed.toString(UTF_8).lines().toList(), logged.toString(UTF_8));
    } finally {
      System.setOut(stdout);
      System.setErr(stderr);
    }
  }
}
