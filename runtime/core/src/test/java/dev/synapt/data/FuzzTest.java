package dev.synapt.data;

import static dev.synapt.data.Fixtures.gzip;
import static dev.synapt.data.Fixtures.idx;
import static dev.synapt.data.Fixtures.inputs;
import static dev.synapt.data.Fixtures.resource;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.synapt.Dataset;
import dev.synapt.data.Preprocessing.Contrast;
import dev.synapt.internal.Attachment;
import dev.synapt.internal.data.Samples;
import dev.synapt.internal.image.Markers;
import dev.synapt.testing.Jazzer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.Arguments;

/** A parser may refuse its input, but never crash, hang or run out of memory. */
@Tag("slow")
class FuzzTest {
  @TempDir Path seeds;
  @TempDir Path scratch;

  private static void refusesOrReads(byte[] content, Consumer<Path> reader) throws IOException {
    Path file = Files.write(Path.of("input"), content);
    try {
      reader.accept(file);
    } catch (UncheckedIOException refusal) {
      assertThat(refusal).hasMessageStartingWith("input");
    }
  }

  /** Tables, with their numbers and dates. */
  public static final class Tables {
    public static void fuzzerTestOneInput(byte[] content) throws IOException {
      refusesOrReads(
          content,
          file -> {
            Table table =
                content.length % 2 == 0 ? Table.read(file) : Table.read(file).fillingMissing();
            Dataset data = table.dataset(table.columns().get(table.columns().size() - 1));
            Samples.check(data, "fuzzed", false);
            assertThat(inputs(table.like(data))).isEqualTo(inputs(data));
            Attachments.readPreprocessing(Attachments.write(data.preprocessing()));
          });
    }
  }

  /** IDX and NumPy files. */
  public static final class NumberArrays {
    public static void fuzzerTestOneInput(byte[] content) throws IOException {
      refusesOrReads(content, file -> inputs(Idx.read(file, file)));
      refusesOrReads(content, file -> Npy.read(file).toFloats());
      refusesOrReads(content, file -> Npy.names(file).forEach(name -> Npy.read(file, name)));
    }
  }

  /** The markers of JPEG and PNG files. */
  public static final class ImageMarkers {
    public static void fuzzerTestOneInput(byte[] content) {
      assertThat(new Markers(content).orientation()).isBetween(1, 8);
    }
  }

  /** The preprocessing in a model's file. */
  public static final class SavedForm {
    public static void fuzzerTestOneInput(byte[] content) {
      Map<String, float[]> arrays = Map.of("0.centre", new float[1], "0.scale", new float[1]);
      try {
        Attachments.readPreprocessing(new Attachment(new String(content, UTF_8), arrays));
      } catch (IllegalArgumentException refusal) {
        assertThat(refusal.getMessage()).isNotBlank();
      }
    }
  }

  @Test
  void tables() throws Exception {
    for (Arguments form :
        Stream.concat(
                TableFormsTest.forms(), Stream.of(arguments("dates", mixed().getBytes(UTF_8))))
            .toList()) {
      Files.write(seeds.resolve((String) form.get()[0]), (byte[]) form.get()[1]);
    }
    Files.writeString(seeds.resolve("r"), "\"a\" \"b\"\n\"1\" 2.5 \"x\"\n\"2\" 3 \"y\"\n");
    Files.writeString(seeds.resolve("aligned"), "a    b  c\nx y  1  p\nz       q\nx y  2  p\n");
    Files.writeString(
        seeds.resolve("arff"),
        "@relation r\n@attribute a real\n@attribute b {x,'y'}\n@data\n1,x\n{0 2,1 y}\n");
    Jazzer.fuzz(Tables.class, seeds, scratch, 5_000);
  }

  @Test
  void arrays() throws Exception {
    Files.write(seeds.resolve("idx"), idx(new int[] {3}, 0, 1, 2));
    Files.write(seeds.resolve("gz"), gzip(idx(new int[] {1, 1, 1}, 0)));
    Files.copy(resource("numpy/version-1.npy"), seeds.resolve("npy"));
    Files.copy(resource("numpy/data.npz"), seeds.resolve("npz"));
    Jazzer.fuzz(NumberArrays.class, seeds, scratch, 10_000);
  }

  @Test
  void imageMarkers() throws Exception {
    Jazzer.fuzz(ImageMarkers.class, resource("images"), scratch, 50_000);
  }

  @Test
  void savedForm() throws Exception {
    Dataset table = Table.read(Files.writeString(scratch.resolve("t.csv"), mixed())).dataset("y");
    Preprocessing image =
        Preprocessing.images(3, 2, 2, Resize.BICUBIC).then(Preprocessing.of(new Contrast(1, 1)));
    Files.writeString(seeds.resolve("table"), Attachments.write(table.preprocessing()).text());
    Files.writeString(seeds.resolve("image"), Attachments.write(image).text());
    Jazzer.fuzz(SavedForm.class, seeds, scratch, 30_000);
  }

  private static String mixed() {
    return """
        a,b,c,d,y
        2024-01-31T10:00:01.5+01:00,31/01/24,1:30,x,($1.5e3)
        3 Feb 2024 1:00 pm,2/2/24,12:00:01,y,$2
        2024-03,5.6.2024,0:10,x,$3.25
        """;
  }
}
