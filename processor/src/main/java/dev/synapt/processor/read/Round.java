package dev.synapt.processor.read;

import java.util.LinkedHashSet;
import java.util.Set;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.Types;

/**
 * The types that use the DSL in one round.
 *
 * @param networks those with {@code @Network} or {@code @FromOnnx}
 * @param strays those with layers that are not blocks either, unless a network extends them and is
 *     told so
 */
public record Round(Set<TypeElement> networks, Set<TypeElement> strays) {
  /** Sorts the users of these annotations. */
  public static Round of(
      Set<? extends TypeElement> annotations, RoundEnvironment round, Types types) {
    Set<TypeElement> networks = new LinkedHashSet<>();
    Set<TypeElement> strays = new LinkedHashSet<>();
    for (TypeElement annotation : annotations) {
      for (Element element : round.getElementsAnnotatedWith(annotation)) {
        boolean onType = Set.of("Network", "FromOnnx").contains(annotation.getSimpleName() + "");
        if (onType && element instanceof TypeElement type) {
          networks.add(type);
        } else if (element instanceof ExecutableElement
            && element.getEnclosingElement() instanceof TypeElement type) {
          strays.add(type);
        }
      }
    }
    strays.removeAll(networks);
    strays.removeIf(Blocks::isBlock);
    for (TypeElement network : networks) {
      strays.removeIf(stray -> types.isSubtype(network.asType(), types.erasure(stray.asType())));
    }
    return new Round(networks, strays);
  }
}
