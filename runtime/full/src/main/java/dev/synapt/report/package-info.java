/** A training run as a web page and a table. */
@NullMarked
package dev.synapt.report;

import org.jspecify.annotations.NullMarked;
