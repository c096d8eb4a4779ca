package dev.synapt.processor.emit;

import dev.synapt.processor.graph.Network;
import dev.synapt.processor.layer.Graph;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An annotated interface with its network: all that the later phases know of the user's source.
 *
 * @param packageName empty for the default package
 * @param simpleNames the interface's name after those of the types around it
 * @param isPublic whether the interface and every type around it are public
 * @param layerMethods the abstract methods to implement, in the order of their layers
 * @param layers what the annotations declare, unless the network is imported
 * @param fingerprint a hash of the annotations, by which the runtime notices a stale class
 * @param pretrained the name of the resource, beside the class, that holds its weights
 * @param suppressed the warnings that the interface would cause in any class that implements it
 */
public record Declaration(
    String packageName,
    List<String> simpleNames,
    boolean isPublic,
    List<LayerMethod> layerMethods,
    Network network,
    @Nullable Graph layers,
    long fingerprint,
    @Nullable String pretrained,
    List<String> suppressed) {
  /** The simple name of the generated class. */
  public String implName() {
    return String.join("_", simpleNames) + "Impl";
  }

  /** The interface's name within its package. */
  public String interfaceName() {
    return String.join(".", simpleNames);
  }

  /** The same interface with another form of its network. */
  public Declaration with(Network other) {
    return new Declaration(
        packageName,
        simpleNames,
        isPublic,
        layerMethods,
        other,
        layers,
        fingerprint,
        pretrained,
        suppressed);
  }
}
