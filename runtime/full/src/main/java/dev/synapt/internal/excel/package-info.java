/** Reads Excel workbooks for {@code Table}, with the optional library fastexcel-reader. */
@NullMarked
package dev.synapt.internal.excel;

import org.jspecify.annotations.NullMarked;
