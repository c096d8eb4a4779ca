package dev.synapt.processor.read;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Problem;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.layer.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/** Reads one annotated interface, and checks that a generated class can implement it. */
public final class InterfaceReader {
  private static final String LAYER = "dev.synapt.Layer";

  private final Members members;
  private final boolean imported;
  private final List<DeclaredLayer> layers = new ArrayList<>();
  private final List<Problem> problems = new ArrayList<>();
  private long fingerprint;

  private InterfaceReader(Members members, boolean imported) {
    this.members = members;
    this.imported = imported;
  }

  /**
   * Reads a type that has {@code @Network} or {@code @FromOnnx}.
   *
   * @throws Unresolved if it must wait for a later round
   */
  public static DeclaredNetwork read(ProcessingEnvironment environment, TypeElement type) {
    InterfaceName name = InterfaceName.of(type);
    Site site = Site.ofInterface(name.nested());
    List<Annotation> sources = Annotations.on(type, site);
    if (sources.size() > 1) {
      throw site.reject(Message.TWO_SOURCES);
    }
    Annotation source = sources.get(0);
    if (type.getKind() != ElementKind.INTERFACE) {
      throw site.reject(Message.NOT_AN_INTERFACE, source.name(), type.getSimpleName());
    }
    boolean imported = source.name().equals("FromOnnx");
    InterfaceReader reader =
        new InterfaceReader(new Members(environment, type, site, imported), imported);
    reader.checkType(type, name, site);
    reader.checkInherited(site);
    List<ExecutableElement> methods = Members.methods(type);
    for (int i = 0; i < methods.size(); i++) {
      reader.readMethod(methods.get(i), new Site(methods.get(i).getSimpleName().toString(), i));
    }
    return new DeclaredNetwork(
        site,
        source,
        List.copyOf(reader.layers),
        reader.fingerprint + Fingerprint.of("", sources),
        List.copyOf(reader.problems));
  }

  private void checkType(TypeElement type, InterfaceName name, Site site) {
    if (!members.extendsModel()) {
      problems.add(site.problem(Message.NOT_A_MODEL));
    }
    if (!type.getTypeParameters().isEmpty()) {
      String names =
          type.getTypeParameters().stream()
              .map(parameter -> parameter.getSimpleName().toString())
              .collect(Collectors.joining(", "));
      problems.add(site.problem(Message.GENERIC_NETWORK, names));
    }
    if (name.privateType() != null) {
      problems.add(site.problem(Message.PRIVATE_NETWORK, name.privateType()));
    }
    if (type.getModifiers().contains(Modifier.SEALED)) {
      problems.add(site.problem(Message.SEALED_NETWORK));
    }
  }

  private void checkInherited(Site site) {
    for (ExecutableElement method : members.inherited()) {
      String signature = members.signature(method);
      Object parent = Objects.requireNonNull(method.getEnclosingElement()).getSimpleName();
      String owner = members.owner(method);
      if (!isAbstract(method) && owner != null) {
        problems.add(site.problem(Message.METHOD_CLASH, parent + "." + signature, owner));
      } else if (isAbstract(method) && !members.implemented(method)) {
        problems.add(site.problem(Message.INHERITED_LAYER, signature, parent));
      }
    }
  }

  private void readMethod(ExecutableElement method, Site site) {
    if (!isAbstract(method)) {
      checkOwnMethod(method, site);
      return;
    }
    List<Annotation> annotations = Annotations.on(method, site);
    fingerprint += Fingerprint.of(site.name(), annotations);
    if (annotations.isEmpty() && members.implemented(method) && !isLayer(method.getReturnType())) {
      return;
    }
    if (imported) {
      problems.add(site.problem(Message.ONNX_LAYER));
      return;
    }
    List<Annotation> kinds = new ArrayList<>();
    String from = null;
    for (Annotation annotation : annotations) {
      if (annotation.name().equals("From")) {
        from = annotation.value("value", String.class);
      } else {
        kinds.add(annotation);
      }
    }
    Problem problem = layerProblem(method, site, kinds);
    if (problem != null) {
      problems.add(problem);
    }
    layers.add(new DeclaredLayer(site, problem == null ? kinds.get(0) : null, from));
  }

  private void checkOwnMethod(ExecutableElement method, Site site) {
    List<String> annotations = Annotations.namesOn(method);
    String owner = members.owner(method);
    if (!annotations.isEmpty()) {
      problems.add(site.problem(Message.LAYER_WITH_BODY, annotations.get(0)));
      layers.add(new DeclaredLayer(site, null, null));
    } else if (owner != null && Members.isInheritable(method)) {
      problems.add(site.problem(Message.METHOD_CLASH, members.signature(method), owner));
    }
  }

  private @Nullable Problem layerProblem(
      ExecutableElement method, Site site, List<Annotation> kinds) {
    if (kinds.isEmpty()) {
      return site.problem(Message.NO_LAYER_ANNOTATION);
    }
    if (kinds.size() > 1) {
      List<String> names = kinds.stream().map(kind -> "@" + kind.name()).toList();
      return site.problem(Message.TWO_LAYER_ANNOTATIONS, Words.series(names, "and"));
    }
    if (!method.getParameters().isEmpty() || !method.getTypeParameters().isEmpty()) {
      return site.problem(Message.LAYER_SIGNATURE, "takes no parameters", site.name());
    }
    TypeMirror returned = method.getReturnType();
    if (returned.getKind() == TypeKind.ERROR) {
      throw new Unresolved(site, "its return type " + returned);
    }
    if (!isLayer(returned)) {
      return site.problem(
          Message.LAYER_SIGNATURE, "returns " + LAYER + ", not " + returned, site.name());
    }
    String owner = site.name().equals(Graph.INPUT) ? "the network's input" : members.owner(method);
    return owner == null ? null : site.problem(Message.RESERVED_NAME, owner, site.name() + "Layer");
  }

  private static boolean isAbstract(ExecutableElement method) {
    return method.getModifiers().contains(Modifier.ABSTRACT);
  }

  private static boolean isLayer(TypeMirror type) {
    return type.getKind() == TypeKind.DECLARED
        && ((TypeElement) ((DeclaredType) type).asElement())
            .getQualifiedName()
            .contentEquals(LAYER);
  }
}
