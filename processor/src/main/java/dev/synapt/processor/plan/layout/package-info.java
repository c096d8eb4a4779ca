/**
 * Says where each cell of a value lies in an array: which axis is in the lanes, its padding, its
 * border, and how weights are packed.
 */
@NullMarked
package dev.synapt.processor.plan.layout;

import org.jspecify.annotations.NullMarked;
