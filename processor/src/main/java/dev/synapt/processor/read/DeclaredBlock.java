package dev.synapt.processor.read;

import java.util.List;

/**
 * An interface with {@code @Block}.
 *
 * @param size the number of its layers with those of inner blocks, as far as an int counts
 */
public record DeclaredBlock(
    InterfaceName name, List<DeclaredLayer> layers, long size, long fingerprint) {}
