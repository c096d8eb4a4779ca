/** Turns each stored value into kernels, and puts those in order. */
@NullMarked
package dev.synapt.processor.plan.lowering;

import org.jspecify.annotations.NullMarked;
