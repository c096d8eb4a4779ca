package dev.synapt.processor.graph;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An annotated interface with its network: all that the later phases know of the user's source.
 *
 * @param packageName empty for the default package
 * @param simpleNames the interface's name after those of the types around it
 * @param isPublic whether the interface and every type around it are public
 * @param layerMethods the abstract methods to implement, each named as a node
 * @param fingerprint a hash of the annotations, by which the runtime notices a stale class
 * @param pretrained the name of the resource, beside the class, that holds its weights
 * @param suppressed the warnings that the interface would cause in any class that implements it
 */
public record Declaration(
    String packageName,
    List<String> simpleNames,
    boolean isPublic,
    List<String> layerMethods,
    Graph graph,
    long fingerprint,
    @Nullable String pretrained,
    List<String> suppressed) {
  /** The simple name of the generated class. */
  public String implName() {
    return String.join("_", simpleNames) + "Impl";
  }
}
