/** A checked network as immutable records: what every front end yields and the planner reads. */
@NullMarked
package dev.synapt.processor.layer;

import org.jspecify.annotations.NullMarked;
