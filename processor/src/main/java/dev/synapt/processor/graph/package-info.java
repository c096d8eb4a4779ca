/**
 * The graph of tensors that lies between the front ends and the kernels.
 *
 * <p>A graph describes one sample. The batch is implicit: the back ends run each value that depends
 * on an input once for each sample, and each that depends on parameters alone once for all.
 */
@NullMarked
package dev.synapt.processor.graph;

import org.jspecify.annotations.NullMarked;
