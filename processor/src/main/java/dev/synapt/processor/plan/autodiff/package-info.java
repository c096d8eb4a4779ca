/** Adds the loss and the backward pass to a graph, by one gradient rule for each operation. */
@NullMarked
package dev.synapt.processor.plan.autodiff;

import org.jspecify.annotations.NullMarked;
