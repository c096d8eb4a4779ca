/**
 * A model: what generated code calls, and its files. Nothing in or under this package is public
 * API.
 */
@NullMarked
package dev.synapt.internal;

import org.jspecify.annotations.NullMarked;
