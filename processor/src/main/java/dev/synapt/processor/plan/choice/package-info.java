/** Chooses each convolution's algorithm, and how many samples go together. */
@NullMarked
package dev.synapt.processor.plan.choice;

import org.jspecify.annotations.NullMarked;
