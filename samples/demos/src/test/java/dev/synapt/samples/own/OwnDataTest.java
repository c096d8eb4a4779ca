package dev.synapt.samples.own;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.data.Predictor;
import dev.synapt.samples.Main;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the table and images samples from the command line to the predictions. */
class OwnDataTest {
  @TempDir Path folder;
  @TempDir Path out;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final ByteArrayOutputStream logged = new ByteArrayOutputStream();

  private int run(Object... args) {
    PrintStream stdout = System.out;
    PrintStream stderr = System.err;
    printed.reset();
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(new PrintStream(logged, true, UTF_8));
    try {
      Stream<Object> common =
          args[0].equals("predict")
              ? Stream.of()
              : Stream.of("--out", out, "--backend", "portable");
      return Main.run(
          Stream.concat(Stream.of(args), common).map(String::valueOf).toArray(String[]::new));
    } finally {
      System.setOut(stdout);
      System.setErr(stderr);
    }
  }

  private List<String> succeed(Object... args) {
    assertThat(run(args)).as(() -> logged.toString(UTF_8)).isZero();
    return printed.toString(UTF_8).lines().toList();
  }

  @Test
  void tablePrintsEachRowsClassAndResumes() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("few.csv"),
            "Export\n\nid;x;Kind\n1;0,1;=a\n2;0,2;=a\n\n3;0,8;ü\n4;0,9;ü\n5;2,5;rare\n");
    assertThat(succeed("table", file, "--label", "kind"))
        .containsExactly("=a", "=a", "ü", "ü", "rare");
    assertThat(out.toFile().list()).contains("TableNet.java", "model.safetensors", "report.html");

    byte[] model = Files.readAllBytes(out.resolve("model.safetensors"));
    Path other = Files.writeString(folder.resolve("new.csv"), "X\n0.85\n0.15\n");
    assertThat(succeed("table", file, "--label", "kind", "--resume", "--predict", other))
        .containsExactly("ü", "=a");
    assertThat(out.resolve("model.safetensors")).hasBinaryContent(model);
    assertThat(logged.toString(UTF_8))
        .startsWith("5 rows of 1 inputs")
        .contains(
            "1  id    left out: an identifier", "2  x     numbers", "3  Kind  label: 3 classes")
        .endsWith(
            "Baseline: 40.0%, by always answering with the commonest class, \"=a\"."
                + System.lineSeparator());

    Files.writeString(other, "x;id;kind\n0,15;@7;?\n0,85;\"a;b\";?\n");
    List<String> csv = succeed("predict", out, other);
    assertThat(csv).hasSize(3).first().isEqualTo("id,prediction,probability");
    assertThat(csv.get(1)).matches("'@7,'=a,(0\\.9\\d*|1)");
    assertThat(csv.get(2)).matches("\"a;b\",ü,(0\\.9\\d*|1)");
    assertThat(out.resolve("model.safetensors")).hasBinaryContent(model);
  }

  @Test
  void tableChecksTheFileToPredictBeforeItTrains() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "x,rooms,y\n1,2,a\n3,4,b\n");
    for (String text : List.of("x,floor\n1,2", "x,rooms\n1,2\n1,many")) {
      Path other = Files.writeString(folder.resolve("new.csv"), text);
      assertThat(run("table", file, "--label", "y", "--predict", other)).isEqualTo(1);
      assertThat(out).isEmptyDirectory();
    }
    assertThat(logged.toString(UTF_8))
        .contains("no column is named \"rooms\"", "\"many\" is not a number");
    assertThat(run("predict", out, file)).isEqualTo(1);
    assertThat(logged.toString(UTF_8)).contains("has no model.safetensors");
  }

  @Test
  @Tag("slow")
  void predictReadsNumbersAsTrainingDid() throws IOException {
    Path file =
        Files.writeString(folder.resolve("t.tsv"), "1.000\t100,00\n2.000\t200,00\n3.000\t300,00\n");
    succeed("table", file, "--no-header", "--label", 2);
    assertThat(logged.toString(UTF_8))
        .contains("3 rows", "Baseline: 81.65, by always answering with the mean");
    List<String> csv =
        succeed("predict", out, Files.writeString(folder.resolve("new.tsv"), "2.000\n"));
    assertThat(csv).hasSize(2).first().isEqualTo("row,prediction");
    assertThat(Double.parseDouble(csv.get(1).substring("1,".length()))).isCloseTo(200, within(1.0));
  }

  @Test
  void tableNamesAGapAndTheOptionThatAcceptsIt() throws IOException {
    Path file = Files.writeString(folder.resolve("gap.csv"), "x,y\n1,a\n,b\n3,b\n");
    assertThat(run("table", file, "--label", "y")).isEqualTo(1);
    assertThat(logged.toString(UTF_8)).contains("line 3, column 1", "--fill-missing");
    assertThat(printed.size()).isZero();
  }

  @Test
  @Tag("slow")
  void tablePredictsTinyNumbersAndRowsWithoutALabel() throws IOException {
    String rows =
        IntStream.range(0, 200)
            .mapToObj(i -> i * 37 % 200 + "," + (i == 100 ? "" : i * 37 % 200 + "e-12"))
            .collect(Collectors.joining("\n"));
    Path file = Files.writeString(folder.resolve("tiny.csv"), "x,y\n" + rows);
    List<String> lines = succeed("table", file, "--label", "y", "--fill-missing");
    assertThat(lines).hasSize(200);
    for (int i = 0; i < 200; i++) {
      assertThat(Double.parseDouble(lines.get(i))).isCloseTo(i * 37 % 200 * 1e-12, within(4e-12));
    }
  }

  @Test
  @Tag("slow")
  void imagesLeavesAModelThatClassifiesAFile() throws IOException {
    Random random = new Random(1);
    for (int i = 0; i < 12; i++) {
      image("train/red/" + i + ".PNG", 16, 12 + i % 3, 6, random);
      image("train/blue/" + i + ".png", 0, 12, 6 + i % 2, random);
    }
    Path red = image("test/red/0.png", 16, 40, 30, random);
    succeed("images", folder, "--size", 8);
    assertThat(logged.toString(UTF_8)).contains("Accuracy 100.0% on 1 held-out");

    String source = Files.readString(out.resolve(ImagesCommand.NET + ".java"));
    CompiledNet net = CompiledNet.compile(folder, ImagesCommand.NET, source);
    assertThat(Predictor.of(net.load(out.resolve("model.safetensors"))).classify(red).best().name())
        .isEqualTo("red");
    List<String> csv = succeed("predict", out, folder.resolve("test"));
    assertThat(csv).hasSize(2).first().isEqualTo("file,prediction,probability");
    assertThat(csv.get(1)).startsWith(red + ",red,");
  }

  private Path image(String name, int shift, int width, int height, Random random)
      throws IOException {
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    for (int i = 0; i < width * height; i++) {
      image.setRGB(i % width, i / width, 0x80 << shift | random.nextInt() & 0x7f7f7f);
    }
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    ImageIO.write(image, "png", file.toFile());
    return file;
  }
}
