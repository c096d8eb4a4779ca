package dev.synapt.data;

import static dev.synapt.data.Fixtures.gzip;
import static dev.synapt.data.Fixtures.idx;
import static dev.synapt.data.Fixtures.input;
import static dev.synapt.data.Fixtures.inputs;
import static dev.synapt.data.Fixtures.labels;
import static dev.synapt.data.Fixtures.resource;
import static dev.synapt.data.Fixtures.targets;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Dataset;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryReadersTest {
  private static final Path DATA = resource("numpy/data.npz");

  @TempDir Path folder;

  private static byte[] cifar(int... labels) {
    byte[] record = new byte[labels.length + 3072];
    IntStream.range(0, labels.length).forEach(i -> record[i] = (byte) labels[i]);
    record[labels.length + 1024] = (byte) (200 + labels[0]);
    return record;
  }

  @Test
  void readsCifar10GzippedOrNot() throws IOException {
    Path home = Files.createDirectory(folder.resolve("cifar-10-batches-bin"));
    Files.write(home.resolve("data_batch_1.bin"), cifar(3));
    Files.write(home.resolve("data_batch_2.bin.gz"), gzip(cifar(9)));
    Dataset data = Cifar.train(folder);
    assertThat(labels(data)).containsExactly(3, 9);
    assertThat(data.classNames().get(3)).isEqualTo("cat");
    assertThat(data.inputShape()).containsExactly(3, 32, 32);
    assertThat(input(data, 1)[1024]).isEqualTo(209);
  }

  @Test
  void readsCifar100WithEitherLabel() throws IOException {
    Files.write(folder.resolve("test.bin"), cifar(19, 99));
    assertThat(labels(Cifar.test(folder))).containsExactly(99);
    assertThat(labels(Cifar.coarseTest(folder))).containsExactly(19);
    assertThat(input(Cifar.test(folder), 0)[1024]).isEqualTo(219);
  }

  @Test
  void namesWhatIsWrongWithCifar() throws IOException {
    assertThatThrownBy(() -> Cifar.train(folder)).hasMessageContaining("no data_batch_1.bin");
    Files.write(folder.resolve("test_batch.bin"), cifar(10));
    assertThatThrownBy(() -> Cifar.test(folder)).hasMessageContaining("sample 0 is 10");
    Files.write(folder.resolve("test_batch.bin"), new byte[5000]);
    assertThatThrownBy(() -> Cifar.test(folder))
        .hasMessageContainingAll("test_batch.bin", "cut short");
  }

  @Test
  void readsIdxGzippedOrNot() throws IOException {
    byte[] images = gzip(idx(new int[] {2, 1, 2}, 0, 255, 7, 8));
    Path file = Files.write(folder.resolve("train-images-idx3-ubyte.gz"), images);
    Path classes = Files.write(folder.resolve("train-labels.idx1-ubyte"), idx(new int[] {2}, 2, 0));
    Dataset data = Idx.train(folder);
    assertThat(data.inputShape()).containsExactly(1, 1, 2);
    assertThat(inputs(data)).containsExactly(0, 255, 7, 8);
    assertThat(labels(data)).containsExactly(2, 0);

    assertThatThrownBy(() -> Idx.read(classes, file)).hasMessageContaining("one number a sample");
    Files.write(classes, idx(new int[] {1}, 2));
    assertThatThrownBy(() -> Idx.train(folder)).hasMessageContainingAll("has 1 samples", "has 2");
    Files.write(file, Arrays.copyOf(images, images.length - 9));
    assertThatThrownBy(() -> Idx.train(folder))
        .hasMessageContainingAll("train-images", "cut short");
  }

  @Test
  void readingAndNormalisingAllocateNothing() throws IOException {
    Files.write(folder.resolve("test_batch.bin"), cifar(1));
    Dataset raw = Cifar.test(folder);
    Dataset data = Preprocessing.perChannel(raw).applyTo(raw.select(0));
    float[] values = input(data, 0);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 10_000; i++) {
      data.input(0, values, 0);
      data.target(0, values, 0);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
  }

  static List<String> types() {
    return Npy.names(resource("numpy/types.npz"));
  }

  @ParameterizedTest
  @MethodSource("types")
  void readsEachNumPyTypeInEitherOrder(String name) {
    float[] expected = new float[24];
    IntStream.range(0, 24).forEach(i -> expected[i] = name.contains("-u") ? i : i - 5);
    Npy array = Npy.read(resource("numpy/types.npz"), name);
    assertThat(array.shape()).containsExactly(2, 3, 4);
    assertThat(array.toFloats()).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void readsEachNumPyVersion(int version) {
    assertThat(Npy.read(resource("numpy/version-" + version + ".npy")).toFloats())
        .hasSize(24)
        .startsWith(0, 0.5f, 1, 1.5f, 2);
  }

  @Test
  void readsNumPysEdgeValues() {
    assertThat(Npy.read(DATA, "flags").toFloats()).containsExactly(1, 0, 1);
    assertThat(Npy.read(DATA, "halves").toFloats())
        .containsExactly(0x1p-24f, -0.3330078125f, 65504, Float.POSITIVE_INFINITY);
    assertThat(Npy.read(DATA, "huge").toFloats()).containsExactly(0x1p64f);
    assertThat(Npy.read(DATA, "scalar").toFloats()).containsExactly(2.5f);
  }

  @Test
  void makesDataSetsOfArrays() {
    Npy images = Npy.read(DATA, "x").channelsFirst();
    Dataset data = images.withLabels(Npy.read(DATA, "y"));
    assertThat(data.inputShape()).containsExactly(3, 2, 2);
    assertThat(input(data, 1)).containsExactly(12, 15, 18, 21, 13, 16, 19, 22, 14, 17, 20, 23);
    assertThat(labels(data)).containsExactly(2, 0, 1);
    assertThat(targets(images.withTargets(Npy.read(DATA, "bad")))).containsExactly(0, -1, 1);
    assertThatThrownBy(() -> images.withLabels(Npy.read(DATA, "bad")))
        .hasMessageContaining("sample 1 is -1");
  }

  @Test
  void namesWhatIsWrongWithArrays() throws IOException {
    assertThatThrownBy(() -> Npy.read(DATA, "objects")).hasMessageContaining("pickled");
    assertThatThrownBy(() -> Npy.read(DATA, "fields")).hasMessageContaining("each field");
    assertThatThrownBy(() -> Npy.read(DATA, "z")).hasMessageContaining("only [x, y,");
    assertThatThrownBy(() -> Npy.read(DATA)).hasMessageContaining("Npy.read(file, name)");
    byte[] altered = Files.readAllBytes(DATA);
    altered[200] ^= 1;
    Path file = Files.write(folder.resolve("altered.npz"), altered);
    assertThatThrownBy(() -> Npy.read(file, "x"))
        .hasMessageContainingAll("altered.npz", "checksum");
  }

  @Test
  void takesArraysOfTextAsClasses() {
    Path text = resource("numpy/text.npz");
    Npy inputs = Npy.read(resource("numpy/data.npz"), "x");
    for (String name : new String[] {"unicode", "big", "bytes"}) {
      Dataset data = inputs.withLabels(Npy.read(text, name));
      assertThat(data.classNames()).containsExactly("Zoo", "élan");
      assertThat(labels(data)).containsExactly(1, 0, 1);
    }
    assertThatThrownBy(() -> inputs.withLabels(Npy.read(text, "gap")))
        .hasMessageContaining("sample 1 is missing");
    assertThatThrownBy(() -> inputs.withTargets(Npy.read(text, "bytes")))
        .hasMessageContaining("text, not numbers");
  }
}
