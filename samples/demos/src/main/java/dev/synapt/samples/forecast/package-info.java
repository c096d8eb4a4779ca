/** A recurrent net that forecasts a column of a table. */
@NullMarked
package dev.synapt.samples.forecast;

import org.jspecify.annotations.NullMarked;
