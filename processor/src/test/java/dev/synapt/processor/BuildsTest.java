package dev.synapt.processor;

import static dev.synapt.processor.Sources.IMPORTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.synapt.Backend;
import dev.synapt.Layer;
import dev.synapt.Model;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The processor in the many forms that a user's build takes. */
class BuildsTest {
  private static final String VECTOR = "--add-modules=jdk.incubator.vector";

  /** Its layers are out of alphabetical order, and use every type of attribute. */
  private static final String NET =
      """
      @Network(input = {2, 9, 9}, loss = Loss.LOG) interface Net extends Model {
        @Conv(filters = 8, kernel = {3, 2}, padding = 1, bias = false) Layer w();
        @Dropout(drop = 0.1) Layer größe();
        @From("w") @Activate(Activation.RELU) Layer i();
        @Add({"größe", "i"}) Layer Math();
        @Dense(units = 3, activation = Activation.SOFTMAX) Layer a();
        default int classes() { return 3; }
      }""";

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path root) throws IOException {
    workspace = new Workspace(root);
  }

  @Test
  void nestedAndDefaultPackageInterfacesGetOneNote() throws Exception {
    workspace.add("Net.java", IMPORTS + NET);
    workspace.add("p/Outer.java", "package p;" + IMPORTS + "class Outer {" + NET + "}");
    assertThat(workspace.javac(List.of()))
        .containsExactly(
            "[NoVectorApi] Synapt: only portable code was generated. For the faster vector code,"
                + " pass --add-modules jdk.incubator.vector to javac and to java.");
    assertRuns(workspace.model("NetImpl"));
    assertRuns(workspace.model("p.Outer_NetImpl"));
  }

  @Test
  void withTheVectorApiItSaysNothing() throws Exception {
    workspace.add("Net.java", IMPORTS + NET);
    assertThat(workspace.javac(List.of(), VECTOR)).isEmpty();
    Model model = workspace.model("NetImpl");
    model.use(Backend.VECTOR);
    assertRuns(model);
  }

  @Test
  void namedModuleGetsVectorCodeOnlyIfItRequiresThat() throws Exception {
    workspace.add("p/Net.java", "package p;" + IMPORTS + NET);
    workspace.add("module-info.java", "module m {}");
    String[] options = {
      VECTOR, "--add-reads=m=ALL-UNNAMED", "-cp", Workspace.CLASS_PATH, "-proc:only"
    };
    assertThat(workspace.javac(List.of(), options))
        .singleElement()
        .asString()
        .endsWith("add \"requires static jdk.incubator.vector\" to the module.");
    workspace.add("module-info.java", "module m { requires static jdk.incubator.vector; }");
    assertThat(workspace.javac(List.of(), options)).noneMatch(text -> text.contains("Synapt"));
  }

  @Test
  void constantsMayComeFromLaterRound() throws Exception {
    String late =
        NET.replace("units = 3", "units = Late.UNITS").replace("From(\"w\")", "From(Late.NAME)");
    workspace.add("Net.java", IMPORTS + late);
    assertThat(workspace.javac(List.of(new LateConstants()), VECTOR)).isEmpty();
    assertRuns(workspace.model("NetImpl"));
  }

  @Test
  void earlyErrorHidesNoLateOne() throws Exception {
    workspace.add("Net.java", IMPORTS + NET.replace("units = 3", "units = Late.UNITS - 3"));
    workspace.add("Bad.java", IMPORTS + "@Network(input = 1) interface Bad extends Model {}");
    assertThat(workspace.javac(List.of(new LateConstants())))
        .map(text -> text.substring(0, text.indexOf(' ')))
        .containsExactlyInAnyOrder("[NotPositive]", "[NoLayers]");
  }

  @Test
  void nameOfTheGeneratedClassIsTaken() throws Exception {
    workspace.add("Net.java", IMPORTS + NET + "class NetImpl {}");
    assertThat(workspace.javac(List.of(), VECTOR, "-Xlint:-processing"))
        .containsExactly(
            "[NameClash] Net: the class NetImpl cannot be generated, since the name is taken. Rename"
                + " the interface or the other type; if that is left from an earlier build, delete"
                + " it.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"8", "11", "16"})
  void oldReleaseGetsOneErrorThatNamesTheVersion(String release) throws Exception {
    workspace.add("Net.java", IMPORTS + NET);
    workspace.add("Use.java", "class Use { Net net = NetImpl.create(1); }");
    assertThat(workspace.javac(List.of(), "--release", release, "-Xlint:-options"))
        .singleElement()
        .asString()
        .startsWith(
            "[OldRelease] Net: Synapt needs Java 17 or later, but this compilation is for Java "
                + release);
  }

  @Test
  void generatedCodeAddsNoWarningToAnUnusualInterface() throws Exception {
    workspace.add("a/Net.java", "package a;" + IMPORTS + "@Deprecated " + NET);
    workspace.add("b/Net.java", "package b;" + IMPORTS + "@Deprecated(forRemoval = true) " + NET);
    workspace.add("c/Old.java", "package c;" + IMPORTS + "@Deprecated class Old {" + NET + "}");
    workspace.add(
        "d/Net.java", "package d;" + IMPORTS + NET.replace("@Dense", "@Deprecated @Dense"));
    workspace.add(
        "e/Net.java", "package e;" + IMPORTS + NET.replace("Model", "Model, java.io.Serializable"));
    assertThat(workspace.javac(List.of(), VECTOR)).isEmpty();
  }

  @Test
  void staleClassIsNoticed() throws Exception {
    workspace.add("Net.java", IMPORTS + NET);
    workspace.compile();
    workspace.add("Net.java", IMPORTS + NET.replace("0.1", "0.2"));
    workspace.compile("-proc:none");
    assertThatThrownBy(() -> workspace.model("NetImpl"))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("generated for Net is stale");
  }

  @Test
  void eclipseKeepsTheSourceOrder() throws Exception {
    assertThat(ecj(NET)).doesNotContain("ERROR");
    assertRuns(workspace.model("p.NetImpl"));
  }

  @Test
  void eclipseReportsOneErrorOnItsLine() throws Exception {
    String user = "class User { float[] y = NetImpl.create(1).predict(null); }";
    assertThat(ecj(NET.replace("0.1", "1.0") + user))
        .containsOnlyOnce("ERROR")
        .contains("(at line 3)", "[BadDrop] größe");
  }

  private String ecj(String text) throws IOException {
    Path source = workspace.add("p/Net.java", "package p;" + IMPORTS + text);
    String classes = workspace.classes().toString();
    String[] arguments = {
      "-17",
      "-encoding",
      "UTF-8",
      "-d",
      classes,
      "-s",
      classes,
      "-cp",
      Workspace.CLASS_PATH,
      "-processor",
      SynaptProcessor.class.getName(),
      source.toString()
    };
    StringWriter log = new StringWriter();
    BatchCompiler.compile(arguments, new PrintWriter(log), new PrintWriter(log), null);
    return log.toString();
  }

  private static void assertRuns(Model model) {
    assertThat(model.layers()).map(Layer::name).containsExactly("w", "größe", "i", "Math", "a");
    assertThat(model.predict(new float[2 * 9 * 9])).containsOnly(1f / 3).hasSize(3);
  }

  /** Another processor, which generates constants. */
  @SupportedAnnotationTypes("*")
  private static final class LateConstants extends AbstractProcessor {
    private boolean done;

    @Override
    public SourceVersion getSupportedSourceVersion() {
      return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
      if (!done) {
        done = true;
        try (Writer out = processingEnv.getFiler().createSourceFile("Late").openWriter()) {
          out.write("interface Late { int UNITS = 3; String NAME = \"w\"; }");
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
      return false;
    }
  }
}
