/** Self-contained HTML pages, and the figures on them. */
@NullMarked
package dev.synapt.internal.report;

import org.jspecify.annotations.NullMarked;
