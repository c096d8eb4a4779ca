/** Drops the steps that nothing needs, and lets buffers take turns in arrays. */
@NullMarked
package dev.synapt.processor.plan.memory;

import org.jspecify.annotations.NullMarked;
