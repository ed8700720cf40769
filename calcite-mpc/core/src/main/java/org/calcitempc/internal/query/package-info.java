/** What a join asks for: atoms, variables, predicates, output, and its hypergraph. */
@NullMarked
package org.calcitempc.internal.query;

import org.jspecify.annotations.NullMarked;
