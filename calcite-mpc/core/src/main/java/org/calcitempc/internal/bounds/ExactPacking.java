package org.calcitempc.internal.bounds;

import static com.google.common.base.Verify.verify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * For a 0/1 matrix, the heaviest weights of columns that load no row above 1, and the lightest
 * weights of rows that cover every column. Both are exact, and their equal sums prove both optimal.
 * Empty rows and columns get weight 0.
 */
record ExactPacking(BigFraction value, List<BigFraction> packing, List<BigFraction> cover) {
  private static final double TOLERANCE = 1e-8;

  static ExactPacking of(List<Set<Integer>> rows, int width) {
    List<Set<Integer>> columns = Incidence.transpose(rows, width);
    List<Set<Integer>> limits = constraints(rows);
    List<Set<Integer>> demands = constraints(columns);

    List<BigFraction> packing = vertex(limits, pack(limits, width));
    List<BigFraction> cover = vertex(demands, cover(demands, rows.size()));
    BigFraction value = sum(packing);
    verify(
        value.equals(sum(cover))
            && packing.stream().allMatch(weight -> weight.getNumerator().signum() >= 0)
            && cover.stream().allMatch(weight -> weight.getNumerator().signum() >= 0)
            && limits.stream().allMatch(row -> compareToOne(packing, row) <= 0)
            && demands.stream().allMatch(column -> compareToOne(cover, column) >= 0),
        "no exact optimum was found for %s",
        rows);
    return new ExactPacking(value, packing, cover);
  }

  private static double[] pack(List<Set<Integer>> limits, int width) {
    LinearProgram program = LinearProgram.maximize(Incidence.occurring(limits, width));
    limits.forEach(limit -> program.atMost(Incidence.indicator(limit, width), 1));
    return program.solve().point();
  }

  /** Solves for 1 minus each weight, which makes the origin feasible. */
  private static double[] cover(List<Set<Integer>> demands, int width) {
    LinearProgram program =
        LinearProgram.maximize(DoubleStream.generate(() -> 1).limit(width).toArray());
    demands.forEach(
        demand -> program.atMost(Incidence.indicator(demand, width), demand.size() - 1));
    for (int i = 0; i < width; i++) {
      program.atMost(Incidence.indicator(Set.of(i), width), 1);
    }
    return Arrays.stream(program.solve().point()).map(saved -> 1 - saved).toArray();
  }

  private static List<Set<Integer>> constraints(List<Set<Integer>> sets) {
    return sets.stream().filter(set -> !set.isEmpty()).distinct().toList();
  }

  /**
   * Returns the vertex that a floating-point solution approximates, by solving its tight
   * constraints exactly. Rounding each weight to a near fraction would fail on large denominators.
   */
  private static List<BigFraction> vertex(List<Set<Integer>> constraints, double[] point) {
    int[] support = IntStream.range(0, point.length).filter(i -> point[i] > TOLERANCE).toArray();
    List<BigFraction[]> equations = new ArrayList<>();
    for (Set<Integer> constraint : constraints) {
      if (Math.abs(constraint.stream().mapToDouble(i -> point[i]).sum() - 1) < TOLERANCE) {
        BigFraction[] equation = new BigFraction[support.length + 1];
        Arrays.setAll(
            equation,
            i ->
                i == support.length || constraint.contains(support[i])
                    ? BigFraction.ONE
                    : BigFraction.ZERO);
        equations.add(equation);
      }
    }
    BigFraction[] weights = new BigFraction[point.length];
    Arrays.fill(weights, BigFraction.ZERO);
    int[] pivots = eliminate(equations, support.length);
    for (int i = 0; i < support.length; i++) {
      if (pivots[i] >= 0) {
        weights[support[i]] = equations.get(pivots[i])[support.length];
      }
    }
    return List.of(weights);
  }

  /**
   * Gauss-Jordan elimination, returning each unknown's equation or -1. The exact solver of Commons
   * Math takes only square systems, and a degenerate vertex has more equations than unknowns.
   */
  private static int[] eliminate(List<BigFraction[]> equations, int unknowns) {
    int[] pivots = new int[unknowns];
    boolean[] used = new boolean[equations.size()];
    for (int i = 0; i < unknowns; i++) {
      int unknown = i;
      pivots[i] =
          IntStream.range(0, used.length)
              .filter(row -> !used[row] && !isZero(equations.get(row)[unknown]))
              .findFirst()
              .orElse(-1);
      if (pivots[i] < 0) {
        continue;
      }
      used[pivots[i]] = true;
      BigFraction[] pivot = equations.get(pivots[i]);
      BigFraction scale = pivot[i];
      Arrays.setAll(pivot, column -> pivot[column].divide(scale));
      for (BigFraction[] equation : equations) {
        BigFraction factor = equation[i];
        if (equation != pivot && !isZero(factor)) {
          Arrays.setAll(
              equation, column -> equation[column].subtract(pivot[column].multiply(factor)));
        }
      }
    }
    return pivots;
  }

  private static boolean isZero(BigFraction fraction) {
    return fraction.getNumerator().signum() == 0;
  }

  private static int compareToOne(List<BigFraction> weights, Set<Integer> positions) {
    return sum(positions.stream().map(weights::get).toList()).compareTo(BigFraction.ONE);
  }

  private static BigFraction sum(Collection<BigFraction> weights) {
    return weights.stream().reduce(BigFraction.ZERO, BigFraction::add);
  }
}
