package dev.synapt.internal;

import dev.synapt.annotation.Block;
import dev.synapt.annotation.Network;
import dev.synapt.annotation.Repeat;
import java.lang.annotation.Annotation;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.util.HashSet;
import java.util.Set;

/**
 * Hashes an interface's annotations as the processor did, to notice a class that was generated from
 * an earlier version of it. Reflection gives methods in no order, so moving a layer goes unseen.
 *
 * <p>It runs once for each interface, and uses no lambdas, whose first use is slow.
 */
public final class Fingerprint {
  private static final ClassValue<Long> KNOWN =
      new ClassValue<>() {
        @Override
        protected Long computeValue(Class<?> network) {
          return hash(network, new HashSet<>());
        }
      };

  private Fingerprint() {}

  /** The hash of every layer's name and every attribute in an annotated interface. */
  public static long of(Class<?> network) {
    return KNOWN.get(network);
  }

  /** {@code open} holds the blocks around this one: a stale block may well contain itself. */
  private static long hash(Class<?> type, Set<Class<?>> open) {
    long sum = terms("", type.getDeclaredAnnotations());
    for (Method method : type.getDeclaredMethods()) {
      if (!method.isSynthetic()) {
        sum += terms(method.getName(), method.getDeclaredAnnotations());
        Class<?> block = returned(method);
        if (Modifier.isAbstract(method.getModifiers())
            && block.isAnnotationPresent(Block.class)
            && open.add(block)) {
          sum += mix(mix(mix(0, method.getName()), ":"), Long.toString(hash(block, open)));
          open.remove(block);
        }
      }
    }
    return sum;
  }

  /** What a method returns, or the element of a repeated block's list. */
  private static Class<?> returned(Method method) {
    return method.isAnnotationPresent(Repeat.class)
            && method.getGenericReturnType() instanceof ParameterizedType list
            && list.getActualTypeArguments()[0] instanceof Class<?> element
        ? element
        : method.getReturnType();
  }

  private static long terms(String method, Annotation[] annotations) {
    long sum = 0;
    for (Annotation annotation : annotations) {
      Class<?> type = annotation.annotationType();
      if (type.getPackageName().equals(Network.class.getPackageName())) {
        long prefix = mix(mix(mix(0, method), "@"), type.getSimpleName());
        sum += prefix;
        for (Method attribute : type.getDeclaredMethods()) {
          sum += mixValue(mix(mix(prefix, "."), attribute.getName()), value(attribute, annotation));
        }
      }
    }
    return sum;
  }

  private static Object value(Method attribute, Annotation annotation) {
    try {
      return attribute.invoke(annotation);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "The network was compiled with another version of synapt-annotations. Rebuild it.", e);
    }
  }

  private static long mixValue(long hash, Object value) {
    if (value instanceof Annotation nested) {
      return mix(mix(hash, ","), Long.toString(terms("", new Annotation[] {nested})));
    }
    if (!value.getClass().isArray()) {
      return mix(
          mix(hash, ","),
          value instanceof Double real ? Double.toHexString(real) : value.toString());
    }
    for (int i = 0; i < Array.getLength(value); i++) {
      hash = mixValue(hash, Array.get(value, i));
    }
    return hash;
  }

  private static long mix(long hash, String text) {
    for (int i = 0; i < text.length(); i++) {
      hash = (hash + text.charAt(i)) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 32;
    }
    return hash;
  }
}
