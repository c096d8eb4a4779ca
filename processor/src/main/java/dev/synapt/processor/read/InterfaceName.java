package dev.synapt.processor.read;

import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.Element;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.PackageElement;
import javax.lang.model.element.TypeElement;
import org.jspecify.annotations.Nullable;

/**
 * Where an annotated type stands.
 *
 * @param packageName empty for the default package
 * @param simpleNames its name after those of the types around it
 * @param isPublic whether all of those are public
 * @param privateType one of those that is private
 */
public record InterfaceName(
    String packageName, List<String> simpleNames, boolean isPublic, @Nullable String privateType) {
  /** The name of {@code type}. */
  public static InterfaceName of(TypeElement type) {
    List<String> names = new ArrayList<>();
    boolean isPublic = true;
    String privateType = null;
    Element element = type;
    while (element != null && !(element instanceof PackageElement)) {
      names.add(0, element.getSimpleName().toString());
      isPublic &= element.getModifiers().contains(Modifier.PUBLIC);
      if (element.getModifiers().contains(Modifier.PRIVATE)) {
        privateType = names.get(0);
      }
      element = element.getEnclosingElement();
    }
    String packageName =
        element instanceof PackageElement found ? found.getQualifiedName().toString() : "";
    return new InterfaceName(packageName, List.copyOf(names), isPublic, privateType);
  }

  /** The name within its package, such as {@code Outer.Net}. */
  public String nested() {
    return String.join(".", simpleNames);
  }

  /** Its own name, without those of the types around it. */
  public String simple() {
    return simpleNames.get(simpleNames.size() - 1);
  }

  /** The simple name of the generated class. */
  public String implName() {
    return String.join("_", simpleNames) + "Impl";
  }

  /** The full name of a class in the same package. */
  public String qualify(String name) {
    return packageName.isEmpty() ? name : packageName + "." + name;
  }
}
