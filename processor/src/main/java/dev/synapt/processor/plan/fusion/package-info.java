/**
 * Decides which values get a buffer. Every other one is computed inside the kernel that reads it.
 */
@NullMarked
package dev.synapt.processor.plan.fusion;

import org.jspecify.annotations.NullMarked;
