package dev.synapt.processor.read;

import dev.synapt.processor.diagnostic.Site;
import java.util.Objects;
import javax.lang.model.element.Element;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.Elements;

/**
 * A type by name, to find it again in a later round, when its elements have been replaced.
 *
 * @param module empty for the unnamed module
 */
public record TypeHandle(String module, String name) {
  /** The handle of {@code type}. */
  public static TypeHandle of(TypeElement type, Elements elements) {
    ModuleElement module = elements.getModuleOf(type);
    return new TypeHandle(
        module == null || module.isUnnamed() ? "" : module.getQualifiedName().toString(),
        type.getQualifiedName().toString());
  }

  /** The type in the present round. */
  public TypeElement find(Elements elements) {
    ModuleElement owner = elements.getModuleElement(module);
    TypeElement type = owner == null ? null : elements.getTypeElement(owner, name);
    return type != null ? type : Objects.requireNonNull(elements.getTypeElement(name), name);
  }

  /** The type or the method that an error is about. */
  public Element find(Elements elements, Site site) {
    Site.Inner inner = site.inner();
    if (inner != null) {
      return Members.methods(new TypeHandle(module, inner.block()).find(elements))
          .get(inner.method());
    }
    TypeElement type = find(elements);
    return site.method() < 0 ? type : Members.methods(type).get(site.method());
  }
}
