package dev.synapt.processor.emit.text;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Contraction;
import dev.synapt.processor.ir.Kernel;
import dev.synapt.processor.ir.Stmt;
import dev.synapt.processor.ir.Sweep;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;

/** Turns layers' names, which may be any text, into identifiers and comments that are safe. */
public final class Names {
  private static final int LONGEST_STEM = 40;

  /** Words of Java, of OpenCL C and of the printers, which no array may be called. */
  private static final Set<String> RESERVED =
      Set.of(
          "constant",
          "global",
          "local",
          "kernel",
          "half",
          "ahead",
          "aheadEnd",
          "signed",
          "unsigned",
          "min",
          "max",
          "sum",
          "lane",
          "share",
          "rows",
          "row",
          "factors",
          "sums",
          "totals",
          "next",
          "inRow",
          "inFactors",
          "i",
          "j");

  private final Map<String, String> stems = new HashMap<>();
  private final Set<String> takenStems = new HashSet<>();
  private final Map<Object, String> constants = new HashMap<>();
  private final Set<String> takenConstants = new HashSet<>();

  /** Gives those layers the first choice of stems. Any other gets one when first asked for. */
  public Names(List<String> layers) {
    layers.forEach(this::stem);
  }

  /** The same for a network's layers. */
  public Names(Network network) {
    this(network.layers().stream().map(Network.Layer::name).toList());
  }

  /**
   * A layer's name as an ASCII identifier, which differs from the others in more than case. It may
   * be a keyword or a class's name, so it is only ever used with a prefix or suffix.
   */
  public String stem(String layer) {
    return stems.computeIfAbsent(
        layer,
        key -> {
          String base = layer.isEmpty() ? "the" : lettersAndDigits(layer);
          String stem = base;
          for (int i = 2; !takenStems.add(stem.toLowerCase(Locale.ROOT)); i++) {
            stem = base + "x" + i;
          }
          return stem;
        });
  }

  /** A buffer's name as a constant, such as {@code CONV1_WEIGHT}. */
  public String constant(Buffer buffer) {
    return constants.computeIfAbsent(
        buffer, key -> shouted(stem(buffer.layer()) + "_", buffer.role()));
  }

  /** The same for the name of a length. */
  public String constant(String length) {
    return constants.computeIfAbsent(length, key -> shouted("", length));
  }

  private String shouted(String prefix, String words) {
    return unique(
        (prefix + words).replaceAll("([a-z0-9])([A-Z])", "$1_$2").toUpperCase(Locale.ROOT),
        takenConstants);
  }

  /**
   * What a kernel of that layer calls each of its buffers, apart from all of its variables. Those
   * of earlier layers are "in".
   */
  public static Map<Buffer, String> parameters(String layer, Kernel kernel) {
    Set<String> taken = variables(kernel);
    Map<Buffer, String> names = new LinkedHashMap<>();
    for (Buffer buffer : kernel.buffers()) {
      String base = buffer.role();
      if (!buffer.layer().isEmpty() && !buffer.layer().equals(layer)) {
        base =
            switch (base) {
              case "out" -> kernel.written().contains(buffer) ? "out" : "in";
              case "dOut" -> "dIn";
              default ->
                  kernel.written().contains(buffer)
                      ? base
                      : isActivation(buffer) ? "in" : "other" + capitalised(base);
            };
      }
      names.put(buffer, unique(isFree(base) ? base : base + "Values", taken));
    }
    return names;
  }

  private static boolean isActivation(Buffer buffer) {
    return buffer.use() == Buffer.Use.CHUNK && !buffer.role().matches("d[A-Z].*|delta.*|winners.*");
  }

  /** Whether neither a language nor a printer has a use for that word. */
  public static boolean isFree(String word) {
    return !RESERVED.contains(word) && !SourceVersion.isKeyword(word);
  }

  /** The names of a kernel's loops, variables and run-time numbers. */
  public static Set<String> variables(Kernel kernel) {
    Set<String> names = new HashSet<>();
    kernel.arguments().forEach(symbol -> names.add(symbol.name()));
    if (kernel instanceof Contraction product) {
      Stream.of(product.parallel(), product.sum(), List.of(product.panel(), product.columns()))
          .forEach(ranges -> ranges.forEach(range -> names.add(range.name())));
      return names;
    }
    Sweep sweep = (Sweep) kernel;
    sweep.parallel().forEach(range -> names.add(range.name()));
    for (Stmt statement : Stmt.all(sweep.body()).toList()) {
      if (statement instanceof Stmt.Let let) {
        names.add(let.name());
      } else if (statement instanceof Stmt.Divide divide) {
        names.add(divide.name());
      } else if (statement instanceof Stmt.Lookup lookup) {
        names.add(lookup.name());
      } else if (statement instanceof Stmt.Loop loop) {
        names.add(loop.range().name());
      }
    }
    return names;
  }

  /** The name, with a number if it is taken. The result is taken from then on. */
  public static String unique(String base, Set<String> taken) {
    String name = base;
    for (int i = 2; !taken.add(name); i++) {
      name = base + (Character.isDigit(base.charAt(base.length() - 1)) ? "_" : "") + i;
    }
    return name;
  }

  /** A port's name in camel case, such as {@code inputIds}. It may be a keyword. */
  public static String camelCase(String name) {
    StringBuilder text = new StringBuilder();
    for (String word :
        Normalizer.normalize(name, Normalizer.Form.NFD).split("[^A-Za-z0-9\\p{M}]+", -1)) {
      String plain = word.replaceAll("\\p{M}", "");
      if (!plain.isEmpty()) {
        boolean shouts = plain.equals(plain.toUpperCase(Locale.ROOT));
        text.append(capitalised(shouts ? plain.toLowerCase(Locale.ROOT) : plain));
      }
    }
    String tail = text.substring(Math.max(0, text.length() - LONGEST_STEM));
    return tail.isEmpty() || Character.isDigit(tail.charAt(0))
        ? "port" + tail
        : tail.substring(0, 1).toLowerCase(Locale.ROOT) + tail.substring(1);
  }

  /** The word with a capital first letter. */
  public static String capitalised(String word) {
    return word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1);
  }

  /** Text that can end no comment and start no escape, tag or markup. */
  public static String comment(String text) {
    String safe = text.replaceAll("[^A-Za-z0-9_.:/ \\u00c0-\\u1fff\\u3040-\\ud7a3-]", "_");
    return safe.length() > 2 * LONGEST_STEM ? safe.substring(0, 2 * LONGEST_STEM) + "..." : safe;
  }

  /** A formula or a layout, which may hold a layer's name, as text that is safe in a comment. */
  public static String prose(String text) {
    return text.replaceAll("[\\p{Cntrl}\\\\@]", "_").replace("*/", "* /");
  }

  /** Java source with every character beyond ASCII as an escape. */
  public static String ascii(String source) {
    StringBuilder text = new StringBuilder(source.length());
    for (int i = 0; i < source.length(); i++) {
      char c = source.charAt(i);
      if (c < 0x7f) {
        text.append(c);
      } else {
        text.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      }
    }
    return text.toString();
  }

  /** The {@code /body/body.1/conv/conv.0/Conv} of an exporter becomes {@code body1Conv0Conv}. */
  private static String lettersAndDigits(String name) {
    String[] path =
        Normalizer.normalize(name, Normalizer.Form.NFD)
            .replace("ß", "ss")
            .replaceAll("\\p{M}", "")
            .split("/", -1);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < path.length; i++) {
      if (i + 1 < path.length && path[i + 1].startsWith(path[i] + ".")) {
        continue;
      }
      for (String word : path[i].split("[^A-Za-z0-9]+", -1)) {
        if (!word.isEmpty()) {
          boolean first = text.length() == 0;
          boolean numbers =
              !first
                  && Character.isDigit(word.charAt(0))
                  && Character.isDigit(text.charAt(text.length() - 1));
          text.append(first ? word : numbers ? "_" + word : capitalised(word));
        }
      }
    }
    String plain = text.substring(Math.max(0, text.length() - LONGEST_STEM)).replaceFirst("^_", "");
    return plain.isEmpty() || Character.isDigit(plain.charAt(0)) ? "layer" + plain : plain;
  }
}
