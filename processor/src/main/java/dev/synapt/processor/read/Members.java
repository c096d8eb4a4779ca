package dev.synapt.processor.read;

import dev.synapt.processor.diagnostic.Site;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import org.jspecify.annotations.Nullable;

/** The methods that an interface inherits, and those that its generated class has anyway. */
final class Members {
  private static final String MODEL = "dev.synapt.Model";
  private static final Set<String> GENERATED =
      Set.of(
          "create(long)",
          "load(java.nio.file.Path)",
          "load(java.io.InputStream)",
          "state(java.lang.Class)");

  private final ProcessingEnvironment environment;
  private final TypeElement type;
  private final Set<TypeElement> ancestors = new LinkedHashSet<>();
  private final Map<String, String> owners = new HashMap<>();
  private final Set<String> implemented = new LinkedHashSet<>();

  /** The members of a network with that annotation, or of a block if there is none. */
  Members(
      ProcessingEnvironment environment, TypeElement type, Site site, @Nullable Annotation source) {
    this.environment = environment;
    this.type = type;
    addAncestors(type, site);
    if (source != null) {
      GENERATED.forEach(signature -> owners.put(signature, "the generated class"));
    }
    if (source != null && source.name().equals("FromOnnx")) {
      owners.put("pretrained()", "the generated class");
    }
    addOwner(environment.getElementUtils().getTypeElement("java.lang.Object"));
    ancestors.stream().filter(Members::isModel).forEach(this::addOwner);
  }

  boolean extendsModel() {
    return ancestors.stream().anyMatch(Members::isModel);
  }

  /** Who else has a method of this signature, if anyone. */
  @Nullable String owner(ExecutableElement method) {
    return owners.get(signature(method));
  }

  /** Whether every model has a public method of this signature, which may be declared again. */
  boolean implemented(ExecutableElement method) {
    return implemented.contains(signature(method));
  }

  /** The instance methods from interfaces other than Model that nothing overrides. */
  List<ExecutableElement> inherited() {
    List<ExecutableElement> all = new ArrayList<>(methods(type));
    ancestors.forEach(ancestor -> all.addAll(methods(ancestor)));
    return ancestors.stream()
        .filter(ancestor -> !isModel(ancestor))
        .flatMap(ancestor -> methods(ancestor).stream())
        .filter(Members::isInheritable)
        .filter(method -> all.stream().noneMatch(other -> overrides(other, method)))
        .toList();
  }

  static boolean isInheritable(ExecutableElement method) {
    return !method.getModifiers().contains(Modifier.STATIC)
        && !method.getModifiers().contains(Modifier.PRIVATE);
  }

  static List<ExecutableElement> methods(TypeElement type) {
    return ElementFilter.methodsIn(type.getEnclosedElements());
  }

  String signature(ExecutableElement method) {
    return method.getParameters().stream()
        .map(parameter -> environment.getTypeUtils().erasure(parameter.asType()).toString())
        .map(name -> name.replaceAll("@\\S+ ", "").replace("...", "[]"))
        .collect(Collectors.joining(", ", method.getSimpleName() + "(", ")"));
  }

  private boolean overrides(ExecutableElement other, ExecutableElement method) {
    return other.getSimpleName().contentEquals(method.getSimpleName())
        && environment
            .getElementUtils()
            .overrides(other, method, (TypeElement) other.getEnclosingElement());
  }

  private void addAncestors(TypeElement child, Site site) {
    for (TypeMirror parent : child.getInterfaces()) {
      if (parent.getKind() == TypeKind.ERROR) {
        throw new Unresolved(site, "its supertype " + parent);
      }
      TypeElement element = (TypeElement) ((DeclaredType) parent).asElement();
      if (ancestors.add(element)) {
        addAncestors(element, site);
      }
    }
  }

  private void addOwner(TypeElement owner) {
    for (ExecutableElement method : methods(owner)) {
      if (isInheritable(method)) {
        owners.put(signature(method), owner.getSimpleName().toString());
        if (method.getModifiers().contains(Modifier.PUBLIC)) {
          implemented.add(signature(method));
        }
      }
    }
  }

  private static boolean isModel(TypeElement type) {
    return type.getQualifiedName().contentEquals(MODEL);
  }
}
