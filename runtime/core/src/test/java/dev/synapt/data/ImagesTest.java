package dev.synapt.data;

import static dev.synapt.data.Fixtures.input;
import static dev.synapt.data.Fixtures.labels;
import static dev.synapt.data.Fixtures.resource;
import static dev.synapt.data.Fixtures.targets;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Dataset;
import dev.synapt.internal.image.ImageCoding;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImagesTest {
  /** The cases of make-fixtures.py. */
  private static final List<ImageCoding> CASES =
      List.of(
          new ImageCoding(3, 13, 19, Resize.BICUBIC),
          new ImageCoding(1, 5, 7, Resize.BICUBIC),
          new ImageCoding(3, 17, 4, Resize.BILINEAR));

  @TempDir Path folder;

  static String[] images() {
    return resource("images").toFile().list();
  }

  @ParameterizedTest
  @MethodSource("images")
  void givesExactlyPillowsPixels(String name) throws IOException {
    ByteArrayOutputStream pixels = new ByteArrayOutputStream();
    CASES.forEach(coding -> pixels.writeBytes(coding.read(resource("images/" + name))));
    assertThat(pixels.toByteArray())
        .isEqualTo(Files.readAllBytes(resource("pillow/" + name + ".bytes")));
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        BufferedImage.TYPE_INT_RGB,
        BufferedImage.TYPE_INT_BGR,
        BufferedImage.TYPE_INT_ARGB_PRE,
        BufferedImage.TYPE_4BYTE_ABGR,
        BufferedImage.TYPE_USHORT_565_RGB
      })
  void readsImagesInMemory(int type) {
    BufferedImage image = new BufferedImage(1, 1, type);
    image.setRGB(0, 0, 0xffffff00);
    assertThat(new ImageCoding(3, 1, 1, Resize.BICUBIC).read(image)).containsExactly(-1, -1, 0);
  }

  private Path put(String path, String image) throws IOException {
    Path file = folder.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.copy(resource("images/" + image), file);
  }

  @Test
  void ordersClassesByNameAndPassesOverStrayFiles() throws IOException {
    put("cat/deep/B.JPG", "turned-6.jpg");
    put("cat/a.PNG", "rgb.png");
    put("Zebra/really-a-png.jpg", "grey.png");
    put(".thumbnails/x.png", "rgb.png");
    put("__MACOSX/cat/x.png", "rgb.png");
    Files.createDirectory(folder.resolve("empty"));
    for (String stray : List.of(".DS_Store", "cat/._a.PNG", "cat/Thumbs.db", "cat/notes.txt")) {
      Files.writeString(folder.resolve(stray), "stray");
    }
    ImageFolder images = ImageFolder.open(folder);
    assertThat(images.classNames()).containsExactly("Zebra", "cat");
    assertThat(images.skipped()).containsExactly(folder.resolve("cat/notes.txt"));
    assertThat(images.typicalShape()).containsExactly(3, 13, 19);

    Dataset data = images.read(3, 13, 19);
    assertThat(labels(data)).containsExactly(0, 1, 1);
    byte[] expected = Files.readAllBytes(resource("pillow/rgb.png.bytes"));
    float[] actual = input(data, 1);
    assertThat(IntStream.range(0, actual.length)).allMatch(i -> actual[i] == (expected[i] & 0xff));
  }

  @Test
  void namesAClassWhoseFilesAreAllPassedOver() throws IOException {
    put("cat/1.png", "rgb.png");
    put("fox/1.heic", "rgb.png");
    Files.createDirectory(folder.resolve("owl"));
    List<String> warnings = new ArrayList<>();
    assertThat(ImageFolder.open(folder, warnings::add).classNames()).containsExactly("cat");
    assertThat(warnings.get(0)).contains("\"fox\" is no class", "1.heic");
    assertThat(warnings.get(1)).isEqualTo("\"owl\" is no class, as its folder is empty.");
  }

  @Test
  void aTestFolderThatLacksAClassKeepsTheNumbering() throws IOException {
    put("train/a/1.png", "grey.png");
    put("train/b/1.png", "rgb.png");
    put("test/b/1.png", "rgb.png");
    Dataset raw = ImageFolder.open(folder.resolve("train")).read(1, 4, 4, Resize.BILINEAR);
    Dataset train = Preprocessing.perChannel(raw).applyTo(raw);
    Dataset test = ImageFolder.open(folder.resolve("test")).readLike(train);
    assertThat(targets(test)).containsExactly(0, 1);
    assertThat(input(test, 0)).isEqualTo(input(train, 1));

    put("test/c/1.png", "rgb.png");
    assertThatThrownBy(() -> ImageFolder.open(folder.resolve("test")).readLike(train))
        .hasMessageContaining("\"c\" is not one of [a, b]");
  }

  @Test
  void namesBigTiff() throws IOException {
    Files.write(put("a/1.tif", "rgb.png"), Arrays.copyOf(new byte[] {'I', 'I', '+', 0, 8}, 64));
    assertThatThrownBy(() -> ImageFolder.open(folder).read(3, 8, 8))
        .hasMessageContaining("it is a BigTIFF image");
  }

  @Test
  void namesEveryBrokenImage() throws IOException {
    for (String name : List.of("rgb.png", "rgb.jpg", "rgb.gif", "rgb.bmp")) {
      Path file = put("a/" + name, name);
      byte[] whole = Files.readAllBytes(file);
      Files.write(file, Arrays.copyOf(whole, whole.length - 60));
    }
    Files.createFile(folder.resolve("a/empty.png"));
    assertThatThrownBy(() -> ImageFolder.open(folder).read(3, 8, 8))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll("rgb.png", "rgb.jpg", "rgb.gif", "rgb.bmp", "empty.png");
  }
}
