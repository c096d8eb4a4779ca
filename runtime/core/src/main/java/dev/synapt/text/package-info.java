/** Turns text into token ids and into vectors, with no native code. */
@NullMarked
package dev.synapt.text;

import org.jspecify.annotations.NullMarked;
