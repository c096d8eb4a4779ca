package dev.synapt.internal.table;

import dev.synapt.internal.table.Choices.Use;
import java.util.List;

/**
 * A column's type, as its file states it.
 *
 * @param values the categories in their order, where the file lists them
 */
record Declared(Use use, List<String> values) {}
