/**
 * Turns sub-queries into joins, after Neumann and Kemper, "Unnesting Arbitrary Queries" (2015).
 * Calcite's own decorrelator gives wrong rows for some of them.
 */
@NullMarked
package org.calcitempc.internal.subquery;

import org.jspecify.annotations.NullMarked;
