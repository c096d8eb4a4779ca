package dev.synapt.processor.read;

import dev.synapt.processor.diagnostic.Message;
import dev.synapt.processor.diagnostic.Site;
import dev.synapt.processor.diagnostic.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/** The blocks of one network: which methods place them, and whether they can be implemented. */
final class Blocks {
  private final String packageName;
  private final Map<TypeElement, DeclaredBlock> read = new HashMap<>();
  private final List<TypeElement> open = new ArrayList<>();

  /** The blocks of a network in that package. */
  Blocks(String packageName) {
    this.packageName = packageName;
  }

  static boolean isBlock(TypeElement type) {
    return Annotations.namesOn(type).contains("Block");
  }

  /** The block that a method with these layer annotations places, or null if it is a layer. */
  static @Nullable TypeElement placedBy(
      ExecutableElement method, Site site, List<Annotation> kinds) {
    TypeMirror returned = method.getReturnType();
    boolean list =
        returned instanceof DeclaredType declared
            && declared.asElement().toString().equals("java.util.List")
            && declared.getTypeArguments().size() == 1;
    TypeMirror item = list ? ((DeclaredType) returned).getTypeArguments().get(0) : returned;
    if (item.getKind() == TypeKind.ERROR) {
      throw new Unresolved(site, "its return type " + item);
    }
    TypeElement type =
        item instanceof DeclaredType declared ? (TypeElement) declared.asElement() : null;
    Annotation repeat =
        kinds.stream().filter(kind -> kind.name().equals("Repeat")).findFirst().orElse(null);
    int times = repeat == null ? 2 : repeat.value("value", Integer.class);
    Object name = method.getSimpleName();
    if (type == null || !isBlock(type)) {
      if (type != null
          && Members.methods(type).stream()
              .anyMatch(each -> !Annotations.namesOn(each).isEmpty())) {
        throw site.reject(Message.NOT_A_BLOCK, type.getSimpleName());
      }
      if (repeat != null) {
        String fault =
            "@Repeat places an interface B that has @Block, but this returns " + returned;
        throw site.reject(Message.REPEAT_SIGNATURE, fault, times, "B", name);
      }
      return null;
    }
    for (Annotation kind : kinds) {
      if (!kind.equals(repeat)) {
        throw site.reject(Message.BLOCK_WITH_LAYER, type.getSimpleName(), kind.name());
      }
    }
    if (list != (repeat != null)) {
      String fault =
          list ? "a list of blocks needs their number" : "@Repeat gives a list of blocks";
      throw site.reject(Message.REPEAT_SIGNATURE, fault, times, type.getSimpleName(), name);
    }
    if (!method.getParameters().isEmpty() || !method.getTypeParameters().isEmpty()) {
      throw site.reject(
          Message.BAD_BLOCK,
          type.getSimpleName(),
          "is placed by a method without parameters. Remove them");
    }
    return type;
  }

  /** A block, which is read when it is first placed. */
  DeclaredBlock get(TypeElement type, Site site, Supplier<DeclaredBlock> reader) {
    if (open.contains(type)) {
      String path =
          open.subList(open.indexOf(type), open.size()).stream()
              .map(each -> each.getSimpleName() + " → ")
              .collect(Collectors.joining("", "", type.getSimpleName()));
      throw site.reject(Message.BLOCK_CYCLE, type.getSimpleName(), path);
    }
    DeclaredBlock block = read.get(type);
    if (block == null) {
      String fault = fault(type);
      if (fault != null) {
        throw site.reject(Message.BAD_BLOCK, type.getSimpleName(), fault);
      }
      open.add(type);
      try {
        block = reader.get();
      } finally {
        open.remove(type);
      }
      read.put(type, block);
    }
    return block;
  }

  private @Nullable String fault(TypeElement type) {
    InterfaceName name = InterfaceName.of(type);
    if (type.getKind() != ElementKind.INTERFACE) {
      return "must be an interface. Declare it as: @Block interface " + type.getSimpleName();
    }
    if (!type.getTypeParameters().isEmpty()) {
      List<?> names = type.getTypeParameters().stream().map(Element::getSimpleName).toList();
      return "cannot have type parameters. Remove " + Words.series(names, "and");
    }
    if (type.getModifiers().contains(Modifier.SEALED)) {
      return "cannot be implemented by the generated class. Remove \"sealed\"";
    }
    if (name.privateType() != null
        || !(name.isPublic() || name.packageName().equals(packageName))) {
      return "cannot be seen by the generated class. Make it and the types around it public";
    }
    return null;
  }
}
