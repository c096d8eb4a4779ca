package dev.synapt.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.internal.ModelFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SafetensorsTest {
  @TempDir Path folder;

  static byte[] file(String json, int... data) {
    byte[] header = json.replace('\'', '"').getBytes(UTF_8);
    ByteBuffer bytes = Safetensors.littleEndian(new byte[8 + header.length + data.length]);
    bytes.putLong(header.length).put(header);
    Arrays.stream(data).forEach(value -> bytes.put((byte) value));
    return bytes.array();
  }

  private static String entry(String name, String type, String shape, long begin, long end) {
    return "'"
        + name
        + "':{'dtype':'"
        + type
        + "','shape':["
        + shape
        + "],'data_offsets':["
        + begin
        + ","
        + end
        + "]}";
  }

  private static Safetensors read(byte[] bytes) {
    return Safetensors.read(new ByteArrayInputStream(bytes), "pets");
  }

  private static float[] decode(String type, int count, int... data) {
    return read(file("{" + entry("w", type, "" + count, 0, data.length) + "}", data)).values("w");
  }

  @Test
  void readEachUsesOneArrayAndNoticesATruncation() {
    String json = "{" + entry("a", "F16", "1", 0, 2) + "," + entry("b", "F16", "2", 2, 6) + "}";
    List<float[]> arrays = new ArrayList<>();
    List<String> firsts = new ArrayList<>();
    Safetensors.readEach(
        new ByteArrayInputStream(file(json, 0, 0x3C, 0, 0x40, 0, 0x42)),
        "pets",
        (name, tensor) -> {
          arrays.add(tensor.values());
          firsts.add(name + " " + tensor.values()[0]);
        });
    assertThat(firsts).containsExactly("a 1.0", "b 2.0");
    assertThat(arrays.get(0)).isSameAs(arrays.get(1)).containsExactly(2, 3);

    ByteArrayInputStream cut = new ByteArrayInputStream(file(json, 0, 0x3C, 0));
    assertThatThrownBy(() -> Safetensors.readEach(cut, "pets", (name, tensor) -> {}))
        .hasMessageContainingAll("pets", "truncated inside b");
  }

  @Test
  void decodesTheFourKindsOfFloat() {
    assertThat(decode("F32", 1, 0, 0, 0x20, 0xc0)).containsExactly(-2.5f);
    assertThat(decode("F64", 1, 0x9a, 0x99, 0x99, 0x99, 0x99, 0x99, 0xb9, 0x3f))
        .containsExactly(0.1f);
    assertThat(decode("BF16", 2, 0x49, 0x40, 0x80, 0xbf)).containsExactly(3.140625f, -1);
    assertThat(
            decode(
                "F16", 6, 0x00, 0x3c, 0xff, 0xfb, 0x01, 0x00, 0xff, 0x03, 0x00, 0x80, 0x00, 0x7c))
        .containsExactly(1, -65504, 0x1p-24f, 0x3ffp-24f, -0f, Float.POSITIVE_INFINITY);
    assertThatThrownBy(() -> decode("F64", 1, 0, 0, 0, 0, 0, 0, 0, 0x7f))
        .hasMessageContaining("too large for a float");
  }

  @Test
  void aPlainStateMayComeInAnyOrderAndItsCountersArePassedOver() {
    String json =
        "{"
            + entry("b", "BF16", "", 8, 10)
            + ","
            + entry("none", "F32", "0,3", 8, 8)
            + ","
            + entry("n.num_batches_tracked", "I64", "", 0, 8)
            + "}  ";
    ModelFile state =
        ModelFile.read(
            new ByteArrayInputStream(file(json, 9, 0, 0, 0, 0, 0, 0, 0, 0x80, 0x3f)), "pets");
    assertThat(state.weights()).containsOnlyKeys("b", "none");
    assertThat(state.weights().get("b").values()).containsExactly(1);
  }

  @Test
  void aLargeTensorSurvivesAFileAndAStream() throws IOException {
    float[] values = new float[1_000_003];
    for (int i = 0; i < values.length; i++) {
      values[i] = i - 0.5f;
    }
    Path file = folder.resolve("new folder").resolve("large");
    new Safetensors(Map.of("w", new Tensor(List.of(values.length), values)), Map.of("k", "é\n"))
        .write(file);
    for (Safetensors back : List.of(Safetensors.read(file), read(Files.readAllBytes(file)))) {
      assertThat(back.values("w")).isEqualTo(values);
      assertThat(back.metadata()).isEqualTo(Map.of("k", "é\n"));
    }
  }

  static Stream<Arguments> badFiles() {
    String one = entry("w", "U8", "1", 0, 1);
    String huge =
        String.join(
            ",",
            IntStream.range(0, 500)
                .mapToObj(
                    i ->
                        entry(
                            "w" + i,
                            "F32",
                            "2000000000",
                            i * 8_000_000_000L,
                            (i + 1) * 8_000_000_000L))
                .toList());
    return Stream.of(
        Arguments.of(new byte[0], "empty"),
        Arguments.of(new byte[] {0, 0, 0, 0, 0, 1, 0, 0}, "header of 1099511627776 bytes"),
        Arguments.of(
            "PK\3\4\0\0\10\10\0\0".getBytes(UTF_8), "safetensors.torch.save_file(torch.load("),
        Arguments.of(new byte[] {-128, 2, -118, 10, 108, -4, -100, 70}, "pickle"),
        Arguments.of("version https://git-lfs".getBytes(UTF_8), "git lfs pull"),
        Arguments.of(
            file("{" + entry("w", "F32", "1000000,1000000", 0, 4_000_000_000_000L) + "}"),
            "past the limit"),
        Arguments.of(file("{" + huge + "}"), "claims"),
        Arguments.of(file("{'w':{'x':" + "[".repeat(50_000)), "unknown field"),
        Arguments.of(file("{'w':{'shape':" + "[".repeat(50_000)), "whole number"),
        Arguments.of(file("{'__metadata__':" + "{'a':".repeat(50_000)), "not a string"),
        Arguments.of(file("[".repeat(50_000)), "not a JSON object"),
        Arguments.of(file("{" + one + "," + one + "}", 0), "Duplicate"),
        Arguments.of(file("{" + one + "," + entry("v", "U8", "1", 0, 1) + "}", 0), "overlaps"),
        Arguments.of(file("{" + entry("w", "F32", "-1", 0, 4) + "}"), "whole number"),
        Arguments.of(file("{" + entry("w", "F32", "2", 0, 4) + "}"), "do not suit"),
        Arguments.of(file("{" + entry("w", "F4", "2", 0, 1) + "}", 0), "unknown dtype"),
        Arguments.of(file("{" + one + "}"), "truncated"),
        Arguments.of(file("{'__metadata__':{'synapt.format':'2'}}"), "format version 2"),
        Arguments.of(file("{'__metadata__':{'synapt.format':'1'}}"), "checksum"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badFiles")
  void aBadFileIsRefusedWithItsNameAndTheCause(byte[] bytes, String cause) throws IOException {
    Path file = Files.write(folder.resolve("pets"), bytes);
    assertThatThrownBy(() -> ModelFile.read(file))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll(file.toString(), cause);
    assertThatThrownBy(() -> ModelFile.read(new ByteArrayInputStream(bytes), "pets"))
        .hasMessageContainingAll("pets", cause);
  }

  @Test
  void aFullDiskLeavesTheEarlierFileAndNoDraft() throws IOException {
    Path file = Files.writeString(folder.resolve("model"), "earlier");
    AtomicFile.Content tooMuch =
        out -> {
          out.write(new byte[1 << 20]);
          throw new IOException("No space left on device");
        };
    assertThatThrownBy(() -> AtomicFile.write(file, tooMuch))
        .hasMessage("Cannot save " + file + ": No space left on device.");
    assertThat(file).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("model");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void savingKeepsLinksAndPermissions() throws IOException {
    Path file = Files.writeString(folder.resolve("model"), "earlier");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(folder.resolve("latest"), file);
    AtomicFile.write(link, out -> out.write('x'));
    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("x");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-r-----");
  }
}
