package org.calcitempc.internal.plan;

import com.google.common.primitives.Ints;
import org.calcitempc.internal.plan.Operand.Role;

/**
 * What a heavy/light case takes of one relation.
 *
 * @param keys the routing keys by which it can be partitioned
 * @param exact whether a class without rows in the histogram is truly empty
 * @param filtered whether the relation has only the case's rows already
 */
record Input(
    int relation,
    String name,
    RoutingKey variables,
    Role role,
    int[] keys,
    Histogram histogram,
    boolean exact,
    boolean filtered) {

  double size() {
    return histogram.size();
  }

  boolean holds(int key) {
    return Ints.contains(keys, key);
  }

  Input restrict(long[] masks) {
    Histogram restricted = histogram.restrict(masks);
    return restricted == histogram
        ? this
        : new Input(relation, name, variables, role, keys, restricted, exact, filtered);
  }

  Input as(int number, Role other) {
    return new Input(number, name, variables, other, keys, histogram, exact, filtered);
  }
}
