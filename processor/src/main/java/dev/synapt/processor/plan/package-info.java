/**
 * Turns a tensor graph into plans, which are plain data. {@link dev.synapt.processor.plan.Planner}
 * runs the jobs, each of which has a folder and knows only those before it: {@code autodiff},
 * {@code choice} of algorithm, {@code layout}, {@code fusion}, {@code lowering} and {@code memory}.
 * Each back end then asks {@code tiling} how to walk a kernel.
 */
@NullMarked
package dev.synapt.processor.plan;

import org.jspecify.annotations.NullMarked;
