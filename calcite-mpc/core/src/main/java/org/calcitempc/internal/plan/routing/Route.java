package org.calcitempc.internal.plan.routing;

import java.io.Serializable;
import java.util.List;

/**
 * Which rows of a relation go to which cells of a step. {@link Router} carries it out.
 *
 * @param keysOnly whether the rows only filter: each distinct key counts once, and brings no other
 *     column and no multiplicity
 * @param dependent whether the relation is an optional, semi or negated atom. A cell gets every
 *     partner of its results, and has to run even if there is none.
 * @param filters a row is sent only if it passes all
 * @param axes one for each side of the grid
 */
public record Route(
    int relation, boolean keysOnly, boolean dependent, List<Filter> filters, List<Axis> axes)
    implements Serializable {

  public Route {
    filters = List.copyOf(filters);
    axes = List.copyOf(axes);
  }

  /** Returns the route of the same rows through another grid. */
  public Route along(List<Axis> others) {
    return new Route(relation, keysOnly, dependent, filters, others);
  }

  /** Passes the rows whose key is in one of the classes whose bit is set in the mask. */
  public record Filter(KeyClasses classes, long mask) implements Serializable {}
}
