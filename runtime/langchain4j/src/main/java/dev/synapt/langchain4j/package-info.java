/** Synapt's embeddings in LangChain4j. */
@NullMarked
package dev.synapt.langchain4j;

import org.jspecify.annotations.NullMarked;
