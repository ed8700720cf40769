package org.calcitempc.internal.bounds;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Sets;
import java.util.Set;
import org.calcitempc.internal.query.Hypergraph;

/** What is left of a query once some variables are fixed to heavy values. */
public final class ResidualQuery {
  private ResidualQuery() {}

  /**
   * Removes the variables from every atom. Variables and atoms keep their positions, so an atom
   * that loses all its variables stays, as an empty edge.
   */
  public static Hypergraph of(Hypergraph query, Set<Integer> heavy) {
    return new Hypergraph(
        query.variables(),
        query.edges().stream()
            .map(
                edge ->
                    new Hypergraph.Edge(
                        edge.name(),
                        ImmutableSortedSet.copyOf(Sets.difference(edge.variables(), heavy))))
            .toList());
  }
}
