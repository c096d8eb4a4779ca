package dev.synapt.processor;

import com.google.auto.service.AutoService;
import dev.synapt.annotation.Arithmetic;
import dev.synapt.processor.check.Checker;
import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Problem;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.emit.ConstantsFile;
import dev.synapt.processor.emit.Declaration;
import dev.synapt.processor.emit.Emitter;
import dev.synapt.processor.emit.GeneratedFile;
import dev.synapt.processor.emit.LayerMethod;
import dev.synapt.processor.graph.Misfit;
import dev.synapt.processor.graph.Network;
import dev.synapt.processor.layer.Expansion;
import dev.synapt.processor.layer.Graph;
import dev.synapt.processor.onnx.Importer;
import dev.synapt.processor.read.DeclaredBlock;
import dev.synapt.processor.read.DeclaredLayer;
import dev.synapt.processor.read.DeclaredNetwork;
import dev.synapt.processor.read.InheritedWarnings;
import dev.synapt.processor.read.InterfaceName;
import dev.synapt.processor.read.InterfaceReader;
import dev.synapt.processor.read.ModelFinder;
import dev.synapt.processor.read.Output;
import dev.synapt.processor.read.Round;
import dev.synapt.processor.read.TypeHandle;
import dev.synapt.processor.read.Unresolved;
import dev.synapt.processor.read.VectorApi;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.annotation.processing.SupportedOptions;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * Compiles each interface that has {@code @Network} or {@code @FromOnnx} to a class.
 *
 * <p>Errors wait for the last round. An earlier one would end the processing, which hides the
 * errors of deferred interfaces and makes the compiler report every use of a generated class.
 */
@AutoService(Processor.class)
@SupportedAnnotationTypes("dev.synapt.annotation.*")
@SupportedOptions({SynaptProcessor.ARITHMETIC, SynaptProcessor.MODEL_DIR})
public final class SynaptProcessor extends AbstractProcessor {
  static final String ARITHMETIC = "synapt.arithmetic";
  static final String MODEL_DIR = "synapt.modelDir";

  private final Map<TypeHandle, List<Problem>> errors = new LinkedHashMap<>();
  private final List<TypeHandle> deferred = new ArrayList<>();
  private boolean notedVectorApi;

  /** Called by the compiler. */
  public SynaptProcessor() {}

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment environment) {
    if (environment.processingOver()) {
      report();
      return true;
    }
    Round round = Round.of(annotations, environment, processingEnv.getTypeUtils());
    List<TypeHandle> waiting = List.copyOf(deferred);
    deferred.clear();
    waiting.forEach(handle -> attempt(handle.find(elements())));
    round.networks().forEach(this::attempt);
    for (TypeElement stray : round.strays()) {
      errors.put(
          TypeHandle.of(stray, elements()), List.of(site(stray).problem(Message.NO_NETWORK)));
    }
    return true;
  }

  /** The whole sequence for one interface. */
  private void compile(TypeElement type, InterfaceName name, Output output) {
    SourceVersion release = processingEnv.getSourceVersion();
    if (release.compareTo(SourceVersion.RELEASE_17) < 0) {
      throw site(type).reject(Message.OLD_RELEASE, release.name().replace("RELEASE_", ""));
    }
    DeclaredNetwork network = InterfaceReader.read(processingEnv, type);
    String weights = network.imported() ? weightsFile(name) : null;
    Graph layers = weights == null ? Checker.check(network, arithmetic(network)) : null;
    Declaration declaration =
        new Declaration(
            name.packageName(),
            name.simpleNames(),
            name.isPublic(),
            methods(network.layers()),
            layers != null ? Expansion.of(layers) : importOnnx(network, name, output),
            layers,
            network.fingerprint(),
            weights,
            InheritedWarnings.of(processingEnv, type));
    Emitter.Emitted emitted = Emitter.emit(declaration, vectorApi(type));
    for (GeneratedFile file : emitted.files()) {
      output.write(file.name(), file.text());
    }
    ConstantsFile constants = emitted.constants();
    if (constants != null) {
      output.write(constants.name(), constants::writeTo);
    }
  }

  private static List<LayerMethod> methods(List<DeclaredLayer> layers) {
    return layers.stream()
        .map(
            layer ->
                new LayerMethod(
                    layer.name(), block(layer.block()), layer.repeated() ? layer.times() : 0))
        .toList();
  }

  private static LayerMethod.@Nullable Block block(@Nullable DeclaredBlock block) {
    return block == null
        ? null
        : new LayerMethod.Block(
            block.name().packageName(), block.name().simpleNames(), methods(block.layers()));
  }

  private static String weightsFile(InterfaceName name) {
    return name.implName() + ".safetensors";
  }

  private Network importOnnx(DeclaredNetwork network, InterfaceName name, Output output) {
    if (!network.problems().isEmpty()) {
      throw new Rejection(network.problems());
    }
    Importer.Imported imported =
        new ModelFinder(processingEnv.getFiler(), processingEnv.getOptions().get(MODEL_DIR))
            .read(
                network,
                name.packageName(),
                file -> Importer.read(network, file, arithmetic(network)));
    output.write(weightsFile(name), imported.weights()::writeTo);
    imported.notes().forEach(this::note);
    return imported.network();
  }

  private void attempt(TypeElement type) {
    TypeHandle handle = TypeHandle.of(type, elements());
    InterfaceName name = InterfaceName.of(type);
    Output output = new Output(processingEnv.getFiler(), type);
    errors.remove(handle);
    try {
      compile(type, name, output);
      return;
    } catch (Unresolved unresolved) {
      deferred.add(handle);
      errors.put(handle, List.of(unresolved.problem()));
      return;
    } catch (Rejection rejection) {
      errors.put(handle, rejection.problems());
    } catch (Misfit misfit) {
      errors.put(
          handle, List.of(site(type).problem(Message.BEYOND_KERNELS, misfit.getMessage() + "")));
    } catch (OutOfMemoryError full) {
      errors.put(handle, List.of(site(type).problem(Message.OUT_OF_MEMORY)));
    } catch (RuntimeException | AssertionError | StackOverflowError fault) {
      StackTraceElement[] trace = fault.getStackTrace();
      String cause = fault + (trace.length == 0 ? "" : " in " + trace[0]);
      errors.put(handle, List.of(site(type).problem(Message.INTERNAL, cause)));
    }
    output.writeIfPossible(name.implName() + ".java", Placeholder.source(name));
  }

  private Arithmetic arithmetic(DeclaredNetwork network) {
    if (!processingEnv.getOptions().containsKey(ARITHMETIC)) {
      return network.source().constant("arithmetic", Arithmetic.class);
    }
    String option = processingEnv.getOptions().get(ARITHMETIC);
    for (Arithmetic arithmetic : Arithmetic.values()) {
      if (arithmetic.name().equalsIgnoreCase(option)) {
        return arithmetic;
      }
    }
    throw Site.ofInterface("-A" + ARITHMETIC)
        .reject(Message.BAD_OPTION, option == null ? "" : option, "direct or fastest");
  }

  private boolean vectorApi(TypeElement type) {
    boolean visible = VectorApi.visibleFrom(type, elements());
    if (!visible && !notedVectorApi) {
      notedVectorApi = true;
      boolean named = !TypeHandle.of(type, elements()).module().isEmpty();
      String more = named ? ", and add \"requires static jdk.incubator.vector\" to the module" : "";
      note(Site.ofInterface("Synapt").problem(Message.NO_VECTOR_API, more));
    }
    return visible;
  }

  private void note(Problem note) {
    processingEnv.getMessager().printMessage(Diagnostic.Kind.NOTE, note.text());
  }

  private void report() {
    errors.forEach(
        (handle, problems) -> {
          for (Problem problem : problems) {
            processingEnv
                .getMessager()
                .printMessage(
                    Diagnostic.Kind.ERROR, problem.text(), handle.find(elements(), problem.site()));
          }
        });
  }

  private static Site site(TypeElement type) {
    return Site.ofInterface(InterfaceName.of(type).nested());
  }

  private Elements elements() {
    return processingEnv.getElementUtils();
  }
}
