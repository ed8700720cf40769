package org.calcitempc.internal.plan;

import com.google.common.primitives.Ints;
import org.calcitempc.internal.plan.Operand.Role;

/**
 * What a heavy/light case takes of one relation.
 *
 * @param keys the routing keys by which it can be partitioned
 * @param exact whether a class without rows in the histogram is truly empty
 * @param sampleWeight the rows that each one counted for its degrees stood for
 * @param within for each key, the classes that the relation is known to stay within
 */
record Input(
    int relation,
    String name,
    RoutingKey variables,
    Role role,
    int[] keys,
    Histogram histogram,
    boolean exact,
    double sampleWeight,
    long[] within) {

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
        : new Input(relation, name, variables, role, keys, restricted, exact, sampleWeight, within);
  }

  Input as(int number, Role other) {
    return new Input(number, name, variables, other, keys, histogram, exact, sampleWeight, within);
  }
}
