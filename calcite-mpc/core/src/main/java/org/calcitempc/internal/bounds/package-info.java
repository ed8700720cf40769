/**
 * The numbers of a query (tau*, rho*, psi*) and the loads that they bound.
 *
 * <p>Weights and sizes are listed by the position of the atom or variable in the hypergraph. An
 * atom without variables, as a residual query has them, takes no part and gets weight 0.
 */
@NullMarked
package org.calcitempc.internal.bounds;

import org.jspecify.annotations.NullMarked;
