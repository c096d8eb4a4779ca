package dev.synapt.processor.read;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;

/** Finds the lint warnings that an interface would cause in its generated class. */
public final class InheritedWarnings {
  private InheritedWarnings() {}

  /** Their names, as {@code @SuppressWarnings} takes them. */
  public static List<String> of(ProcessingEnvironment environment, TypeElement type) {
    Elements elements = environment.getElementUtils();
    List<Element> named = new ArrayList<>();
    for (Element outer = type; outer instanceof TypeElement; outer = outer.getEnclosingElement()) {
      named.add(outer);
    }
    ElementFilter.methodsIn(elements.getAllMembers(type)).stream()
        .filter(method -> method.getModifiers().contains(Modifier.ABSTRACT))
        .forEach(named::add);
    Set<String> warnings = new TreeSet<>();
    for (Element element : named) {
      if (elements.isDeprecated(element)) {
        Deprecated mark = element.getAnnotation(Deprecated.class);
        warnings.add(mark != null && mark.forRemoval() ? "removal" : "deprecation");
      }
    }
    TypeElement serializable = elements.getTypeElement("java.io.Serializable");
    if (environment.getTypeUtils().isSubtype(type.asType(), serializable.asType())) {
      warnings.add("serial");
    }
    return List.copyOf(warnings);
  }
}
