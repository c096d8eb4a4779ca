package dev.synapt.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.synapt.Dataset;
import dev.synapt.data.ImageFolder;
import dev.synapt.data.Table;
import dev.synapt.internal.data.Workbooks;
import dev.synapt.internal.excel.ExcelService;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The formats that synapt-runtime adds to the core's: workbooks and WebP. */
class FormatsTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private static Path resource(String name) {
    try {
      return Path.of(FormatsTest.class.getResource(name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static float[] input(Dataset data, int sample) {
    float[] values = new float[data.inputSize()];
    data.raw().input(sample, values, 0);
    return values;
  }

  @ParameterizedTest
  @ValueSource(strings = {"trees.xlsx", "trees-1904.xlsx"})
  void readsDatesFormulasAndCodesUnderATitle(String name) {
    Table table = Table.read(resource(name)).reportingTo(notes::add);
    assertThat(table.column("len")).containsExactly("1.234", "2.5", "3.125", "0.3");
    assertThat(table.column("double")).containsExactly("2.468", "5", "6.25", "0.6");
    assertThat(table.column("plot")).containsExactly("00020", "00120", "00020", "00120");
    assertThat(table.column("seen"))
        .containsExactly("2024-02-01", "2024-02-02", "2024-02-03", "2024-02-04T06:00");
    assertThat(table.column("at")).startsWith("9:30:00", "10:30:00");
    assertThat(table.column("tall")).containsExactly("FALSE", "FALSE", "TRUE", "TRUE");
    Dataset data = table.without("seen").dataset("kind");
    assertThat(input(data, 0)).containsExactly(1.234f, 2.468f, 0, 1, 9.5f, 1, 0);
    assertThat(data.classNames()).containsExactly("elm", "oak");
    assertThat(notes).anyMatch(note -> note.startsWith("The sheet is \"Trees\""));
  }

  @Test
  void takesASheetByNameAndKeepsToIt() throws IOException {
    Table book = Table.read(resource("trees.xlsx"));
    Dataset bushes = book.withSheet("bushes").dataset("kind");
    assertThat(bushes.classNames()).containsExactly("box", "yew");
    assertThat(input(book.like(bushes), 1)).containsExactly(2.375f);
    assertThatThrownBy(() -> book.withSheet("Moss").columns())
        .hasMessageContaining("\"About\", \"Trees\", \"Bushes\"");
    assertThatThrownBy(() -> book.dataset("size")).hasMessageContaining("Table.withSheet");

    Path german = Files.writeString(folder.resolve("t.csv"), "len;kind\n1,5;box\n2,5;yew");
    assertThat(input(book.withSheet("Bushes").like(Table.read(german).dataset("kind")), 0))
        .containsExactly(1.125f);
  }

  @Test
  void namesUnsavedFormulasErrorsAndDamage() throws IOException {
    Table table = Table.read(resource("unsaved.xlsx")).reportingTo(notes::add);
    assertThatThrownBy(() -> table.dataset("kind"))
        .hasMessageContaining("line 3, column 1 (\"x\"): the value is missing");
    assertThat(notes)
        .anyMatch(note -> note.startsWith("Column 2 has formulas without saved values"));

    byte[] whole = Files.readAllBytes(resource("trees.xlsx"));
    Path cut = Files.write(folder.resolve("cut.xlsx"), Arrays.copyOf(whole, whole.length / 2));
    assertThatThrownBy(() -> Table.read(cut))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("cannot be opened");
  }

  @Test
  void namesTheLibraryWhereItIsAbsent() throws Exception {
    URL[] jars =
        Stream.of(ExcelService.class, Workbooks.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader bare = new URLClassLoader(jars, null)) {
      Class<?> service = bare.loadClass(ExcelService.class.getName());
      Object reader = service.getConstructor().newInstance();
      assertThatThrownBy(
              () -> service.getMethod("sheets", Path.class).invoke(reader, resource("trees.xlsx")))
          .cause()
          .hasMessageContaining("Add the artifact org.dhatim:fastexcel-reader");
    }
  }

  /** The two decoders round a lossy file's colours differently. */
  @ParameterizedTest
  @CsvSource({"alpha, 0", "turned, 0", "animated, 0", "lossy, 1"})
  void givesPillowsPixelsForWebp(String name, float rounding) throws IOException {
    for (String kind : List.of("png", "webp")) {
      Files.copy(
          resource(name + "." + kind),
          Files.createDirectory(folder.resolve(kind)).resolve("0." + kind));
    }
    Dataset both = ImageFolder.open(folder).read(3, 7, 9);
    assertThat(both.classNames()).containsExactly("png", "webp");
    assertThat(input(both, 1)).containsExactly(input(both, 0), within(rounding));
  }
}
