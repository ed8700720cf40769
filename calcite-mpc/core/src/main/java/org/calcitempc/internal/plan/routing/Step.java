package org.calcitempc.internal.plan.routing;

import com.google.common.primitives.ImmutableIntArray;
import java.io.Serializable;
import java.util.List;

/**
 * A grid of cells, each of which receives a part of every route's relation and acts on them alone.
 *
 * @param shares the sides of the grid, each longer than 1; none for a single cell
 * @param servers the server of each cell. Cells of any steps may share one; their loads add up.
 * @param predictedLoad the tuples that the fullest cell is expected to receive
 * @param description the step in words
 */
public record Step(
    List<Share> shares,
    ImmutableIntArray servers,
    List<Route> routes,
    Action action,
    double predictedLoad,
    String description)
    implements Serializable {

  public Step {
    shares = List.copyOf(shares);
    routes = List.copyOf(routes);
  }

  public int cells() {
    return servers.length();
  }

  /** Returns which part of a side a cell has. */
  public int part(int cell, int side) {
    int rest = cell;
    for (Share inner : shares.subList(0, side)) {
      rest /= inner.parts();
    }
    return rest % shares.get(side).parts();
  }

  /** Returns the step of one cell that does the work of all of these. */
  public Step merged() {
    List<Route> whole = routes.stream().map(route -> route.along(List.of())).toList();
    return new Step(List.of(), servers.subArray(0, 1), whole, action, predictedLoad, description);
  }

  /**
   * A side of the grid.
   *
   * @param of what it cuts into parts, in words
   */
  public record Share(String of, int parts) implements Serializable {}
}
