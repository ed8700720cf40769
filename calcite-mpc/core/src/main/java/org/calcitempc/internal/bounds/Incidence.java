package org.calcitempc.internal.bounds;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.calcitempc.internal.query.Hypergraph;

/** A hypergraph as the rows of a 0/1 matrix, which is how the linear programs take it. */
final class Incidence {
  private Incidence() {}

  /** Returns the variables of each atom. */
  static List<Set<Integer>> byAtom(Hypergraph query) {
    return query.edges().stream().<Set<Integer>>map(Hypergraph.Edge::variables).toList();
  }

  /** Returns the atoms of each variable. */
  static List<Set<Integer>> byVariable(Hypergraph query) {
    return transpose(byAtom(query), query.variables().size());
  }

  static List<Set<Integer>> transpose(List<Set<Integer>> rows, int width) {
    List<Set<Integer>> columns =
        IntStream.range(0, width).<Set<Integer>>mapToObj(column -> new TreeSet<>()).toList();
    for (int row = 0; row < rows.size(); row++) {
      for (int column : rows.get(row)) {
        columns.get(column).add(row);
      }
    }
    return columns;
  }

  /** Returns a vector with 1 at the given positions. */
  static double[] indicator(Set<Integer> ones, int width) {
    double[] vector = new double[width];
    ones.forEach(position -> vector[position] = 1);
    return vector;
  }

  /** Returns a vector with 1 at each position that occurs in some row. */
  static double[] occurring(List<Set<Integer>> rows, int width) {
    double[] vector = new double[width];
    rows.forEach(row -> row.forEach(position -> vector[position] = 1));
    return vector;
  }

  /** Returns the logarithm of each atom's size, counting a size below 1 as 1. */
  static double[] logSizes(Hypergraph query, double[] sizes) {
    checkArgument(sizes.length == query.edges().size(), "one size per atom is needed");
    return Arrays.stream(sizes).map(size -> Math.log(Math.max(1, size))).toArray();
  }
}
