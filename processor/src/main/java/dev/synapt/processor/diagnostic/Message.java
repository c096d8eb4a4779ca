package dev.synapt.processor.diagnostic;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The catalogue of messages. Each is printed after its tag and the name of what it is about. */
public enum Message {
  // The interface.
  NOT_AN_INTERFACE("@%s belongs on an interface. Declare it as: interface %s extends Model."),
  NOT_A_MODEL("a network must extend dev.synapt.Model. Add \"extends Model\"."),
  GENERIC_NETWORK("a network cannot have type parameters. Remove <%s>."),
  PRIVATE_NETWORK("the generated class cannot see it, since %s is private. Remove \"private\"."),
  SEALED_NETWORK("the generated class cannot implement a sealed interface. Remove \"sealed\"."),
  TWO_SOURCES("it has both @Network and @FromOnnx. Keep one."),
  NO_NETWORK("it declares layers but is not a network. Add @Network(input = ...) to it."),
  NO_LAYERS("it has no layers. Declare one, such as: @Dense(units = 10) Layer scores();"),
  TOO_MANY_LAYERS("it has %,d layers, and the limit is %,d. Split it into several networks."),
  INHERITED_LAYER(
      "it inherits the abstract method %s from %s, and layers are never inherited. Declare it here"
          + " as a layer, or give it a body."),
  METHOD_CLASH("%s would clash with the method of %s. Rename it."),
  NAME_CLASH(
      "the class %s cannot be generated, since the name is taken. Rename the interface or the other"
          + " type; if that is left from an earlier build, delete it."),
  UNRESOLVED("%s could not be resolved. Check its spelling, its import and the class path."),

  // A layer's method.
  NO_LAYER_ANNOTATION(
      "an abstract method is a layer, and needs an annotation such as @Dense or @Conv. Add one, or"
          + " make it a default method."),
  TWO_LAYER_ANNOTATIONS("it has %s, but a layer has one kind. Give each a method of its own."),
  LAYER_WITH_BODY("a layer is an abstract method. Remove its body, or remove @%s."),
  LAYER_SIGNATURE("a layer %s. Declare it as: Layer %s();"),
  RESERVED_NAME("this name belongs to %s. Rename the layer, for example to %s."),

  // Blocks.
  BAD_BLOCK("the block %s %s."),
  BLOCK_CYCLE("%s contains itself, as %s. Remove this method, and use @Repeat to place it again."),
  NOT_A_BLOCK("%s declares layers but is not a block. Add @Block to it."),
  BLOCK_WITH_LAYER("it places the block %s, and so cannot be a layer. Remove @%s."),
  REPEAT_SIGNATURE("%s. Declare it as: @Repeat(%d) List<%s> %s();"),
  REPEAT_MISMATCH(
      "each %s reads the one before, but it gets %s (from %s) and gives %s (from %s). Make it give what it gets, or place it once for each shape, without @Repeat."),
  HIDDEN_LAYER("\"%s\" is %s the block %s, and cannot be seen from here. %s"),

  // Attributes.
  BAD_INPUT(
      "input = %s is not a shape. Use {features}, {channels, length} or {channels, height, width},"
          + " with each size at least 1."),
  NOT_POSITIVE("%s = %s, but it must be at least 1. Use %s."),
  NEGATIVE_PADDING("padding = %s, but it cannot be negative. Use padding = %s."),
  VALUE_COUNT("%s has %d values, but on its %s it takes %s."),
  BAD_DROP("drop = %s is outside [0, 1). Give the probability of dropping a value, such as %s."),

  BAD_EPSILON("epsilon = %s, but it must be a small positive number, such as 1e-5."),
  TOO_MANY_TOKENS("tokens = %,d, but floats hold ids exactly only up to %,d. Use fewer tokens."),

  // Shapes.
  NOT_A_SEQUENCE("@%s needs a sequence of channels × length, but gets %s (from %s). %s"),
  BAD_HEADS("heads = %d must divide its %d channels (from %s). Use heads = %s."),
  NOT_IDS("@Embedding reads the network's input as a flat list of ids, but gets %s (from %s). %s"),
  READS_IDS("it reads the network's input, which holds the ids for %s. Read that layer instead."),
  FLAT_INPUT("@%s needs channels and a length or an image, but gets %s. %s"),
  KERNEL_TOO_LARGE("%s does not fit its %s. Use %s, or %s."),
  WINDOW_IN_PADDING(
      "with padding = %s, a %s window lies wholly outside its %s. Use padding = %s or less."),
  NOTHING_LEFT("padding = %s cuts away all of its %s output. Use padding = %s or less."),
  BAD_GROUPS("groups = %d must divide both its %d channels (from %s) and its %d filters. Use %s."),
  BAD_RESHAPE("%s. Use one to three sizes whose product is %d, such as @Reshape(%s)."),
  TOO_LARGE("its %s would hold %,d values%s, and the limit is %,d. %s"),
  BEYOND_KERNELS("it cannot be compiled: %s."),
  LOSS_MISMATCH(
      "Loss.LOG needs a last layer with SOFTMAX (one class) or SIGMOID (independent labels), but"
          + " this has %s. %s, or use Loss.QUADRATIC."),

  // Connections.
  UNKNOWN_LAYER("there is no layer \"%s\". Did you mean \"%s\"?"),
  LATER_LAYER("it reads \"%s\", which is not declared above it. %s"),
  FROM_ON_JOIN("@%s names its own inputs. Remove @From, and list \"%s\" there if it is one."),
  TOO_FEW_INPUTS("@%s joins two or more layers, but names %d. List them, as in @%s({%s})."),
  SHAPE_MISMATCH("@%s needs %s, but %s is %s and %s is %s. %s"),
  UNUSED_LAYER(
      "its output goes nowhere. Remove it, or read it from a later layer with @From(\"%s\"), @Add or"
          + " @Concat."),

  // ONNX files.
  ONNX_LAYER("the layers of @FromOnnx come from its file. Remove this method or give it a body."),
  ONNX_NOT_FOUND(
      "%s was not found. Put it among the resources as %s, or name its folder with"
          + " -Asynapt.modelDir=FOLDER.%s"),
  ONNX_UNREADABLE("%s cannot be read: %s."),
  ONNX_INPUT(
      "the input of %s has the shape %s, %s. Give one sample's sizes in numbers, as input = %s."),
  ONNX_PORT("%s: %s."),
  ONNX_LOSS(
      "%s cannot be trained, since %s. A loss needs one float input and one float output, of fixed"
          + " shapes, and samples that do not mix. Remove it, or settle these with ports and outputs."),
  ONNX_QUANTISED(
      "%s is quantised. Its weights stay small, but its products are taken in floats, so results"
          + " differ slightly from the file's own."),
  ONNX_UNSUPPORTED("%s cannot be compiled:%s"),

  // The build.
  OLD_RELEASE(
      "Synapt needs Java 17 or later, but this compilation is for Java %s. Use --release 17, or"
          + " <maven.compiler.release>17</maven.compiler.release>."),
  BAD_OPTION("\"%s\" is not a value of this option. Use %s."),
  CANNOT_WRITE("%s could not be written: %s"),
  OUT_OF_MEMORY(
      "the compiler ran out of memory. Give it more, as with -J-Xmx4g or MAVEN_OPTS=-Xmx4g."),
  INTERNAL("Synapt failed on this network with %s. This is a fault in Synapt; please report it."),
  NO_VECTOR_API(
      "only portable code was generated. For the faster vector code, pass --add-modules"
          + " jdk.incubator.vector to javac and to java%s.");

  private final String format;

  Message(String format) {
    this.format = format;
  }

  /** The word that a user can search for, such as {@code KernelTooLarge}. */
  public String tag() {
    return Arrays.stream(name().split("_", -1))
        .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
        .collect(Collectors.joining());
  }

  String format(Object... arguments) {
    return String.format(Locale.ROOT, format, arguments);
  }
}
