package dev.synapt.processor.read;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Problem;
import dev.synapt.processor.diagnostic.Rejection;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import dev.synapt.processor.layer.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

/** Reads one annotated interface, and checks that a generated class can implement it. */
public final class InterfaceReader {
  private static final String LAYER = "dev.synapt.Layer";

  private final ProcessingEnvironment environment;
  private final Members members;
  private final boolean imported;
  private final Blocks blocks;
  private final List<Problem> problems;
  private final List<DeclaredLayer> layers = new ArrayList<>();
  private long fingerprint;

  private InterfaceReader(
      ProcessingEnvironment environment,
      Members members,
      boolean imported,
      Blocks blocks,
      List<Problem> problems) {
    this.environment = environment;
    this.members = members;
    this.imported = imported;
    this.blocks = blocks;
    this.problems = problems;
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
    if (Blocks.isBlock(type)) {
      throw site.reject(
          Message.BAD_BLOCK,
          type.getSimpleName(),
          "cannot be a network too. Remove @Block, or place it in a network of its own");
    }
    if (sources.size() > 1) {
      throw site.reject(Message.TWO_SOURCES);
    }
    Annotation source = sources.get(0);
    if (type.getKind() != ElementKind.INTERFACE) {
      throw site.reject(Message.NOT_AN_INTERFACE, source.name(), type.getSimpleName());
    }
    boolean imported = source.name().equals("FromOnnx");
    InterfaceReader reader =
        new InterfaceReader(
            environment,
            new Members(environment, type, site, source),
            imported,
            new Blocks(name.packageName()),
            new ArrayList<>());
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

  private DeclaredBlock readBlock(TypeElement type, Site placed) {
    InterfaceReader reader =
        new InterfaceReader(
            environment, new Members(environment, type, placed, null), false, blocks, problems);
    if (reader.members.extendsModel()) {
      throw placed.reject(
          Message.BAD_BLOCK,
          type.getSimpleName(),
          "is only a part of a model. Remove \"extends Model\"");
    }
    reader.checkInherited(placed);
    List<ExecutableElement> methods = Members.methods(type);
    for (int i = 0; i < methods.size(); i++) {
      String name = type.getSimpleName() + "." + methods.get(i).getSimpleName();
      Site.Inner inner = new Site.Inner(type.getQualifiedName().toString(), i);
      reader.readMethod(methods.get(i), new Site(name, placed.method(), inner));
    }
    if (reader.layers.isEmpty()) {
      throw placed.reject(
          Message.BAD_BLOCK,
          type.getSimpleName(),
          "has no layers. Declare one, such as: @LayerNorm Layer norm()");
    }
    long size = reader.layers.stream().mapToLong(DeclaredLayer::size).sum();
    return new DeclaredBlock(
        InterfaceName.of(type),
        List.copyOf(reader.layers),
        Math.min(Integer.MAX_VALUE, size),
        reader.fingerprint + Fingerprint.of("", Annotations.on(type, placed)));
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
    String name = method.getSimpleName().toString();
    List<Annotation> annotations = Annotations.on(method, site);
    fingerprint += Fingerprint.of(name, annotations);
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
    try {
      TypeElement type = Blocks.placedBy(method, site, kinds);
      if (type == null) {
        checkLayer(method, site, kinds);
      }
      checkName(method, site);
      DeclaredBlock block =
          type == null ? null : blocks.get(type, site, () -> readBlock(type, site));
      fingerprint += block == null ? 0 : Fingerprint.placing(name, block);
      Annotation kind = kinds.isEmpty() ? new Annotation("Block", Map.of()) : kinds.get(0);
      layers.add(new DeclaredLayer(name, site, kind, from, block));
    } catch (Rejection rejection) {
      problems.addAll(rejection.problems());
      layers.add(new DeclaredLayer(name, site, null, null, null));
    }
  }

  private void checkOwnMethod(ExecutableElement method, Site site) {
    List<String> annotations = Annotations.namesOn(method);
    String owner = members.owner(method);
    if (!annotations.isEmpty()) {
      problems.add(site.problem(Message.LAYER_WITH_BODY, annotations.get(0)));
      layers.add(new DeclaredLayer(method.getSimpleName().toString(), site, null, null, null));
    } else if (owner != null && Members.isInheritable(method)) {
      problems.add(site.problem(Message.METHOD_CLASH, members.signature(method), owner));
    }
  }

  private static void checkLayer(ExecutableElement method, Site site, List<Annotation> kinds) {
    if (kinds.isEmpty()) {
      throw site.reject(Message.NO_LAYER_ANNOTATION);
    }
    if (kinds.size() > 1) {
      List<String> names = kinds.stream().map(kind -> "@" + kind.name()).toList();
      throw site.reject(Message.TWO_LAYER_ANNOTATIONS, Words.series(names, "and"));
    }
    if (!method.getParameters().isEmpty() || !method.getTypeParameters().isEmpty()) {
      throw site.reject(Message.LAYER_SIGNATURE, "takes no parameters", method.getSimpleName());
    }
    TypeMirror returned = method.getReturnType();
    if (!isLayer(returned)) {
      throw site.reject(
          Message.LAYER_SIGNATURE,
          "returns " + LAYER + ", not " + returned,
          method.getSimpleName());
    }
  }

  private void checkName(ExecutableElement method, Site site) {
    String input = site.inner() == null ? "the network's input" : "the block's input";
    String owner =
        method.getSimpleName().contentEquals(Graph.INPUT) ? input : members.owner(method);
    if (owner != null) {
      throw site.reject(Message.RESERVED_NAME, owner, method.getSimpleName() + "Layer");
    }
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
