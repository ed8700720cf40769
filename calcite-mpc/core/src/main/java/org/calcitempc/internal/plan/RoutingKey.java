package org.calcitempc.internal.plan;

import com.google.common.primitives.ImmutableIntArray;
import java.io.Serializable;
import java.util.Arrays;

/** One or more variables, ascending, that are routed as if they were one. */
public record RoutingKey(ImmutableIntArray variables) implements Serializable {
  public static RoutingKey of(int... variables) {
    return new RoutingKey(ImmutableIntArray.copyOf(Arrays.stream(variables).sorted().distinct()));
  }

  boolean isEmpty() {
    return variables.isEmpty();
  }

  boolean containsAll(RoutingKey other) {
    for (int i = 0; i < other.variables.length(); i++) {
      if (!variables.contains(other.variables.get(i))) {
        return false;
      }
    }
    return true;
  }

  RoutingKey intersect(RoutingKey other) {
    return new RoutingKey(
        ImmutableIntArray.copyOf(variables.stream().filter(other.variables::contains)));
  }

  RoutingKey union(RoutingKey other) {
    return of(
        ImmutableIntArray.builder().addAll(variables).addAll(other.variables).build().toArray());
  }
}
