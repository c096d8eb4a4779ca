/** The sentence model all-MiniLM-L6-v2, compiled to Java. */
@NullMarked
package dev.synapt.minilm;

import org.jspecify.annotations.NullMarked;
