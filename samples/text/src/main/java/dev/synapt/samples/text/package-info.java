/** The samples that embed text with MiniLM. */
@NullMarked
package dev.synapt.samples.text;

import org.jspecify.annotations.NullMarked;
