/** Synapt's embeddings in Spring AI. */
@NullMarked
package dev.synapt.springai;

import org.jspecify.annotations.NullMarked;
