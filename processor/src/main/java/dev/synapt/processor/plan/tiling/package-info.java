/** Cuts kernels into the tiles and tasks that suit each kind of machine. */
@NullMarked
package dev.synapt.processor.plan.tiling;

import org.jspecify.annotations.NullMarked;
