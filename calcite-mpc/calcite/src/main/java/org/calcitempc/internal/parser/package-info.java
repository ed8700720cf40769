/**
 * The parser that comes with {@code data}, and the nodes that it adds to Calcite's. {@code
 * AnalystParser} is generated from {@code src/main/codegen} and Calcite's grammar template.
 */
@NullMarked
package org.calcitempc.internal.parser;

import org.jspecify.annotations.NullMarked;
