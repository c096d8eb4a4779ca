package dev.synapt.tests.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Model;
import dev.synapt.annotation.Network;
import dev.synapt.tests.support.Command;
import dev.synapt.tests.support.Jvm;
import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Links a program with synapt-core alone, and runs it from the image. */
@Tag("slow")
class SmallImageTest {
  @Test
  void aNetRunsFromAnImageWithoutTheDesktopAndAbsentPartsAreNamed(@TempDir Path folder)
      throws ReflectiveOperationException, URISyntaxException {
    Path sources = Path.of("src/test/resources/builds/image").toAbsolutePath();
    StringJoiner modules = new StringJoiner(File.pathSeparator);
    for (Class<?> type :
        List.of(
            Model.class,
            Network.class,
            Nullable.class,
            Class.forName("com.fasterxml.jackson.core.JsonFactory"),
            Class.forName("de.siegmar.fastcsv.reader.CsvReader"))) {
      modules.add(Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()) + "");
    }
    Command.run(
            folder,
            Jvm.with().tool("javac"),
            "--module-path=" + modules,
            "--processor-path=" + System.getProperty("java.class.path"),
            "-d",
            "classes",
            sources.resolve("module-info.java").toString(),
            sources.resolve("example/Main.java").toString())
        .succeeded();
    Command.run(
            folder,
            Jvm.with().tool("jlink"),
            "--module-path=" + modules.add("classes"),
            "--add-modules=example",
            "--output=image")
        .succeeded();

    String java = new Jvm(folder.resolve("image"), List.of()).tool("java");
    assertThat(Command.run(folder, java, "--list-modules").succeeded())
        .contains("dev.synapt.core")
        .doesNotContain("java.desktop");
    assertThat(Command.run(folder, java, "-m", "example/example.Main").succeeded())
        .contains("VECTOR says yes")
        .containsPattern("OpenCL: .*dev.synapt:synapt-runtime")
        .containsPattern("image: .*java.desktop")
        .containsPattern("folder: .*java.desktop");
  }
}
