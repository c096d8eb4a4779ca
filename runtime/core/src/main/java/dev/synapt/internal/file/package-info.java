/** Safetensors, and writing any file atomically. */
@NullMarked
package dev.synapt.internal.file;

import org.jspecify.annotations.NullMarked;
