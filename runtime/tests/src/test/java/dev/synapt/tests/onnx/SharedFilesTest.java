package dev.synapt.tests.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.synapt.internal.file.Safetensors;
import dev.synapt.tests.support.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Other people's files give the outputs that came with them. */
class SharedFilesTest {
  @TestFactory
  Stream<DynamicTest> models() throws IOException {
    return cases("models");
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> operators() throws IOException {
    return cases("operators");
  }

  private static Stream<DynamicTest> cases(String kind) throws IOException {
    if (System.getenv("SYNAPT_SHARED") == null) {
      // Surefire reports a skipped test, but not a skipped factory.
      return Stream.of(dynamicTest(kind, () -> abort("SYNAPT_SHARED is not set")));
    }
    Path root = Needs.named("SYNAPT_SHARED", "onnx", kind);
    List<String> files;
    try (Stream<Path> folders = Files.list(root)) {
      files = folders.map(folder -> folder.getFileName() + "/model.onnx").sorted().toList();
    }
    assertThat(files).isNotEmpty();
    Imports imports = new Imports(root, files, "");
    return files.stream()
        .map(
            file ->
                dynamicTest(
                    file,
                    () -> {
                      Safetensors expected =
                          Safetensors.read(
                              root.resolve(file).resolveSibling("expected.safetensors"));
                      imports.check(file, expected.values("input"), expected.values("output"));
                    }));
  }
}
