package dev.synapt.tests.onnx;

import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.synapt.internal.file.Safetensors;
import dev.synapt.tests.support.Backends;
import dev.synapt.tests.support.Needs;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Other people's files give the outputs that came with them. */
class SharedFilesTest {
  @TestFactory
  Stream<DynamicTest> theInterpreterConforms() {
    return cases("onnx/conformance", all -> SharedFilesTest::interpret);
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> conformance() {
    return cases("onnx/conformance", all -> run(all, Backends.cpu()));
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> real() {
    return cases("onnx/real", all -> each -> run(List.of(each), Backends.cpu()).accept(each));
  }

  @TestFactory
  Stream<DynamicTest> faults() {
    return cases(
        "faults/onnx", all -> run(all, Backends.inCi()).andThen(SharedFilesTest::interpret));
  }

  @TestFactory
  Stream<DynamicTest> models() {
    return cases("onnx/models", SharedFilesTest::predict);
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> operators() {
    return cases("onnx/operators", SharedFilesTest::predict);
  }

  private static void interpret(Recorded each) {
    each.check("interpreted", Interpreted.of(each.source())::run);
  }

  private static Consumer<Recorded> run(List<Recorded> all, List<Backends.Variant> backends) {
    Imports imports = new Imports(all.stream().map(Recorded::source).toList());
    return each ->
        imports.on(backends, each.source(), (what, model) -> each.check(what, model::run));
  }

  private static Consumer<Recorded> predict(List<Recorded> all) {
    Imports imports = new Imports(all.stream().map(Recorded::source).toList());
    return each -> {
      Safetensors expected = Safetensors.read(each.folder().resolve("expected.safetensors"));
      imports.checkPredict(each.source(), expected.values("input"), expected.values("output"));
    };
  }

  private static Stream<DynamicTest> cases(
      String folder, Function<List<Recorded>, Consumer<Recorded>> checker) {
    if (System.getenv("SYNAPT_SHARED") == null) {
      // Surefire reports a skipped test, but not a skipped factory.
      return Stream.of(dynamicTest(folder, () -> abort("SYNAPT_SHARED is not set")));
    }
    List<Recorded> all = Recorded.in(Needs.named("SYNAPT_SHARED", folder));
    Consumer<Recorded> check = checker.apply(all);
    return all.stream().map(each -> dynamicTest(each.name(), () -> check.accept(each)));
  }
}
