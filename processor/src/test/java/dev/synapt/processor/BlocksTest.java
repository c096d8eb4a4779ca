package dev.synapt.processor;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlocksTest {
  /** {@code Path} and {@code layers} are names that the generated class has its own use for. */
  @Test
  void methodsGiveEachBlocksOwnLayers(@TempDir Path root) throws Exception {
    Workspace project = new Workspace(root);
    project.add(
        "Net.java",
        Sources.IMPORTS
            + """
            @Network(input = {4, 3})
            interface Net extends Model, java.util.function.Supplier<String> {
              @LayerNorm Layer first();
              @Repeat(2) java.util.List<Outer> stack();
              Path side();
              @LayerNorm Layer last();

              @Block interface Outer { @LayerNorm Layer norm(); Path inner(); }
              @Block interface Path { @LayerNorm Layer norm(); @Positions Layer layers(); }

              @Override default String get() {
                return String.join(" ", stack().get(1).norm().name(),
                    stack().get(1).inner().layers().name(), side().norm().name(), last().name());
              }
            }
            """);
    project.compile();
    assertThat(((Supplier<?>) project.model("NetImpl")).get())
        .isEqualTo("stack.1.norm stack.1.inner.layers side.norm last");
  }
}
