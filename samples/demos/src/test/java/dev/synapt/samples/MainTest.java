package dev.synapt.samples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the samples end to end, on generated images. */
class MainTest {
  @TempDir Path temp;
  private final Random random = new Random(1);

  private record Result(int status, String out, String err) {}

  @Test
  void withoutACommandItTrainsTheToyNet() throws IOException {
    Result result = run("--out", temp);

    assertThat(result.out()).contains("step 1000000", "10/10", "ToyImpl.java");
    assertThat(temp.resolve("toy.html"))
        .content(UTF_8)
        .contains("Ten points: 10/10", "Eleven points: 11/11", "full gradient");
    assertThat(temp.resolve("report.html")).exists();
    assertThat(lastAccuracy(temp)).isEqualTo(1);
  }

  @Test
  void fashionLearnsResumesAndItsModelClassifiesAFile() throws IOException {
    writeIdx("train", 640, 28, 10);
    writeIdx("t10k", 50, 28, 10);
    Path out = temp.resolve("the results");

    assertThat(run("fashion", "--data", temp, "--out", out).out()).contains("accuracy: 100.00%");
    byte[] model = Files.readAllBytes(out.resolve("model.safetensors"));
    assertThat(run("fashion", "--data", temp, "--out", out, "--resume").err()).contains("Resuming");
    assertThat(out.resolve("model.safetensors")).hasBinaryContent(model);

    List<String> lines =
        run("classify", out.resolve("model.safetensors"), png(7, 56)).out().lines().toList();
    assertThat(lines).hasSize(6);
    assertThat(lines.get(1)).endsWith("%  7");
  }

  @Test
  @Tag("slow")
  void fashionCompilesANetForAnotherIdxSet() throws IOException {
    writeIdx("train", 1280, 12, 3);
    writeIdx("t10k", 30, 12, 3);
    Path out = temp.resolve("out");

    assertThat(run("fashion", "--data", temp, "--out", out).out()).contains("accuracy: 100.00%");

    Result result =
        run("classify", out.resolve("model.safetensors"), temp.resolve("none.png"), png(9, 40));
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains("none.png");
    assertThat(result.out().lines().toList().get(1)).endsWith("%  2");
  }

  @Test
  @Tag("slow")
  void cifarLearnsAndItsModelClassifiesARawImage() throws IOException {
    writeCifar(200, 100);
    Path out = temp.resolve("out");

    Result result =
        run("cifar", "--dropout", "--warm-up", 3, "--epochs", 2, "--data", temp, "--out", out);

    assertThat(result.out()).contains("images/s");
    assertThat(lastAccuracy(out)).isGreaterThan(0.9);
    assertThat(out.resolve("confusion.svg")).content(UTF_8).contains("airplane");
    assertThat(out.resolve("report.html")).content(UTF_8).contains("warmed up");
    Path bird = png(32, row -> 0x808000 | speckle(2, 2));
    assertThat(run("classify", out.resolve("model.safetensors"), bird).out().lines().toList())
        .element(1)
        .asString()
        .endsWith("bird");
  }

  @Test
  @Tag("slow")
  void cifarWithDropoutHasNoWarmUpUnlessAsked() throws IOException {
    writeCifar(20, 10);
    Path out = temp.resolve("out");

    assertThat(run("cifar", "--dropout", "--epochs", 1, "--data", temp, "--out", out).status())
        .isZero();

    assertThat(out.resolve("report.html"))
        .content(UTF_8)
        .contains("with dropout")
        .doesNotContain("warmed up");
  }

  @Test
  void badInputGetsAMessageAndNoStackTrace() throws IOException {
    Path text = Files.writeString(temp.resolve("notes.txt"), "neither a model nor a folder");

    assertRefused("does not exist", "cifar", "--data", temp.resolve("none"), "--out", temp);
    assertRefused("is a file", "fashion", "--data", text, "--out", temp);
    assertRefused("epochs", "cifar", "--epochs", 0, "--data", temp, "--out", temp);
    assertRefused("warm-up", "cifar", "--warm-up", -1, "--data", temp, "--out", temp);
    assertRefused("--threads", "--threads", 0, "--out", temp);
    assertRefused("--out", "--out", text);
    assertRefused("notes.txt", "classify", text, text);
    assertRefused("cifar", "cifra");
  }

  private static void assertRefused(String message, Object... args) {
    Result result = run(args);
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains(message).doesNotContain("\tat ");
  }

  private static double lastAccuracy(Path out) throws IOException {
    List<String> rows = Files.readAllLines(out.resolve("history.csv"));
    int column = List.of(rows.get(0).split(",")).indexOf("val_accuracy");
    return Double.parseDouble(rows.get(rows.size() - 1).split(",")[column]);
  }

  /** The class is the channel that holds noise. Whitening would all but erase a fixed pattern. */
  private int speckle(int label, int channel) {
    return channel == label ? random.nextInt(256) : 128;
  }

  /** The class is the place of a bright band. */
  private int pixel(int label, int classes, int row, int height) {
    return random.nextInt(60) + (row * classes / height == label ? 180 : 0);
  }

  private void writeIdx(String prefix, int count, int side, int classes) throws IOException {
    try (DataOutputStream images = open(prefix + "-images-idx3-ubyte");
        DataOutputStream labels = open(prefix + "-labels-idx1-ubyte")) {
      for (int word : new int[] {0x803, count, side, side}) {
        images.writeInt(word);
      }
      labels.writeInt(0x801);
      labels.writeInt(count);
      for (int sample = 0; sample < count; sample++) {
        labels.write(sample % classes);
        for (int i = 0; i < side * side; i++) {
          images.write(pixel(sample % classes, classes, i / side, side));
        }
      }
    }
  }

  private void writeCifar(int perBatch, int tests) throws IOException {
    for (int batch = 1; batch <= 5; batch++) {
      writeCifar("data_batch_" + batch + ".bin", perBatch);
    }
    writeCifar("test_batch.bin", tests);
  }

  private void writeCifar(String name, int count) throws IOException {
    try (DataOutputStream records = open(name)) {
      for (int sample = 0; sample < count; sample++) {
        records.write(sample % 3);
        for (int i = 0; i < 3072; i++) {
          records.write(speckle(sample % 3, i / 1024));
        }
      }
    }
  }

  private DataOutputStream open(String name) throws IOException {
    return new DataOutputStream(
        new BufferedOutputStream(Files.newOutputStream(temp.resolve(name))));
  }

  private Path png(int label, int side) throws IOException {
    return png(side, row -> 0x010101 * pixel(label, 10, row, side));
  }

  private Path png(int side, IntUnaryOperator colourInRow) throws IOException {
    BufferedImage image = new BufferedImage(side, side, BufferedImage.TYPE_INT_RGB);
    for (int i = 0; i < side * side; i++) {
      image.setRGB(i % side, i / side, colourInRow.applyAsInt(i / side));
    }
    Path file = temp.resolve("picture.png");
    ImageIO.write(image, "png", file.toFile());
    return file;
  }

  private static Result run(Object... args) {
    PrintStream realOut = System.out;
    PrintStream realErr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    try {
      System.setOut(new PrintStream(out, true, UTF_8));
      System.setErr(new PrintStream(err, true, UTF_8));
      int status = Main.run(Arrays.stream(args).map(Object::toString).toArray(String[]::new));
      return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
    } finally {
      System.setOut(realOut);
      System.setErr(realErr);
    }
  }
}
