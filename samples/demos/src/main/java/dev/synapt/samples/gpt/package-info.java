/** A character-level language model, trained on any text. */
@NullMarked
package dev.synapt.samples.gpt;

import org.jspecify.annotations.NullMarked;
