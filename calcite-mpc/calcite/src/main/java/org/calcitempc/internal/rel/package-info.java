/** The multiway join as a relational expression: its logical and physical nodes, and its cost. */
@NullMarked
package org.calcitempc.internal.rel;

import org.jspecify.annotations.NullMarked;
