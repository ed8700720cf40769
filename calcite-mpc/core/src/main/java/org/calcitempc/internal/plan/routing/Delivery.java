package org.calcitempc.internal.plan.routing;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** A route of a step. Engines carry out once those that give the same buckets of the same rows. */
public record Delivery(Step step, Route route) {
  public static List<Delivery> all(List<Step> steps) {
    return steps.stream()
        .flatMap(step -> step.routes().stream().map(route -> new Delivery(step, route)))
        .toList();
  }

  public Router router() {
    return new Router(step, route, 0);
  }

  /**
   * Returns what decides the buckets, which the atoms of a self-join often have in common.
   *
   * @param rows is equal for relations only if they have the same rows, as far as routing can tell
   * @param column gives for a variable what is equal only for the same column of those rows
   */
  public List<Object> identity(Object rows, IntFunction<Object> column) {
    Function<RoutingKey, List<Object>> columns =
        key -> key.variables().stream().mapToObj(column).toList();
    List<Object> identity = new ArrayList<>(List.of(rows));
    route.filters().forEach(f -> identity.add(List.of(f, columns.apply(f.classes().key()))));
    for (int side = 0; side < route.axes().size(); side++) {
      Axis axis = route.axes().get(side);
      if (axis instanceof Axis.Partition partition) {
        identity.add(
            List.of(
                partition.partitioner().identity(), columns.apply(partition.partitioner().key())));
      } else if (axis instanceof Axis.Spread) {
        identity.add(step.shares().get(side).parts());
      }
    }
    return identity;
  }
}
