package dev.synapt.processor.read;

import dev.synapt.annotation.Network;
import dev.synapt.processor.diagnostic.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import org.jspecify.annotations.Nullable;

/** Copies the DSL's annotations out of the compiler's model. */
final class Annotations {
  private static final String PREFIX = Network.class.getPackageName() + ".";

  /** What compilers give as the value of a constant that they cannot resolve. */
  private static final String ERROR = "<error>";

  private Annotations() {}

  /** The DSL's annotations on an element, in source order. */
  static List<Annotation> on(Element element, Site site) {
    List<Annotation> found = new ArrayList<>();
    for (AnnotationMirror mirror : element.getAnnotationMirrors()) {
      TypeElement type = (TypeElement) mirror.getAnnotationType().asElement();
      if (mirror.getAnnotationType().getKind() == TypeKind.ERROR) {
        // It may be a layer annotation without its import, unless the element has one already.
        if (element.getAnnotationMirrors().stream().noneMatch(Annotations::ours)) {
          throw new Unresolved(site, "@" + type.getSimpleName());
        }
      } else if (ours(mirror)) {
        found.add(read(mirror, type, site));
      }
    }
    return found;
  }

  /** Their simple names, which need no constant to be resolved. */
  static List<String> namesOn(Element element) {
    return element.getAnnotationMirrors().stream()
        .filter(Annotations::ours)
        .map(mirror -> mirror.getAnnotationType().asElement().getSimpleName().toString())
        .toList();
  }

  private static boolean ours(AnnotationMirror mirror) {
    TypeElement type = (TypeElement) mirror.getAnnotationType().asElement();
    return type.getQualifiedName().toString().startsWith(PREFIX);
  }

  private static Annotation read(AnnotationMirror mirror, TypeElement type, Site site) {
    Map<String, AnnotationValue> given = new TreeMap<>();
    mirror.getElementValues().forEach((key, v) -> given.put(key.getSimpleName().toString(), v));
    Map<String, List<Object>> values = new TreeMap<>();
    for (ExecutableElement attribute : ElementFilter.methodsIn(type.getEnclosedElements())) {
      String name = attribute.getSimpleName().toString();
      AnnotationValue value = given.getOrDefault(name, attribute.getDefaultValue());
      Object raw = value == null ? ERROR : value.getValue();
      TypeMirror declared = attribute.getReturnType();
      TypeMirror item = declared instanceof ArrayType array ? array.getComponentType() : declared;
      List<Object> items = new ArrayList<>();
      for (Object each : raw instanceof List<?> list ? list : List.of(raw == null ? ERROR : raw)) {
        Object inner = each instanceof AnnotationValue wrapped ? wrapped.getValue() : each;
        Object plain =
            inner instanceof AnnotationMirror nested
                ? read(nested, (TypeElement) nested.getAnnotationType().asElement(), site)
                : plain(inner, item);
        if (plain == null) {
          throw new Unresolved(site, "the " + name + " of @" + type.getSimpleName());
        }
        items.add(plain);
      }
      values.put(name, items);
    }
    return new Annotation(type.getSimpleName().toString(), values);
  }

  private static @Nullable Object plain(@Nullable Object value, TypeMirror type) {
    return switch (type.getKind()) {
      case INT -> value instanceof Number number ? Integer.valueOf(number.intValue()) : null;
      case DOUBLE -> value instanceof Number number ? Double.valueOf(number.doubleValue()) : null;
      case BOOLEAN -> value instanceof Boolean ? value : null;
      default -> {
        if (value instanceof VariableElement constant) {
          yield constant.getSimpleName().toString();
        }
        boolean text = value instanceof String && type.toString().equals("java.lang.String");
        yield text && !ERROR.equals(value) ? value : null;
      }
    };
  }
}
