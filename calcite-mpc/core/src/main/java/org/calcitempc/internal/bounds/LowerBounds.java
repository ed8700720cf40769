package org.calcitempc.internal.bounds;

import com.google.common.collect.ImmutableSortedSet;
import java.util.Arrays;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.calcitempc.internal.query.Hypergraph;

/**
 * Loads, in tuples, that the worst input of the given sizes forces on some server. They hold up to
 * a constant that depends on the query, and an easier input of the same sizes can cost less.
 */
public final class LowerBounds {
  private LowerBounds() {}

  /**
   * Returns the bound for one round: the greatest (product of M_j^u_j / p)^(1/sum of u_j) over all
   * quasi-packings u. For equal sizes it is m/p^(1/psi*).
   */
  public static OneRound oneRound(Hypergraph query, double[] sizes, double servers) {
    double[] logSizes = Incidence.logSizes(query, sizes);
    double logServers = Math.log(servers);
    // Dinkelbach's method: a quasi-packing beats the load L if it weighs over log p, where an atom
    // weighs log(M_j/L). The start is below the bound of any single atom.
    double logLoad = -logServers - 1;
    ImmutableSortedSet<Integer> heavy = ImmutableSortedSet.of();
    while (true) {
      double current = logLoad;
      QuasiPacking packing =
          QuasiPacking.of(query, Arrays.stream(logSizes).map(size -> size - current).toArray());
      double next =
          (packing.atoms().stream().mapToDouble(atom -> logSizes[atom]).sum() - logServers)
              / packing.atoms().size();
      if (packing.atoms().isEmpty() || next <= logLoad + 1e-12) {
        return new OneRound(Math.exp(logLoad), heavy, packing.exact());
      }
      logLoad = next;
      heavy = packing.heavy();
    }
  }

  /**
   * Returns the bound on what a server receives over all rounds together. For equal sizes it is
   * m/p^(1/rho*).
   *
   * <p>Some server makes a p-th of the largest possible output, so the AGM bound of what it
   * receives must be that large. Some server also receives a p-th of the largest relation.
   */
  public static double anyRounds(Hypergraph query, double[] sizes, double servers) {
    double largest = Arrays.stream(sizes).max().orElse(0);
    double logOutput = AgmBound.of(query, sizes).logRows() - Math.log(servers);
    UnivariateFunction surplus =
        load ->
            AgmBound.of(query, Arrays.stream(sizes).map(size -> Math.min(size, load)).toArray())
                    .logRows()
                - logOutput;
    if (logOutput <= 0 || surplus.value(largest / servers) >= 0) {
      return largest / servers;
    }
    return new BrentSolver(1e-10, 1e-9).solve(1000, surplus, largest / servers, largest);
  }

  /**
   * The bound for one round.
   *
   * @param heavy the variables that are constant in an input that forces the load
   * @param exact false if the search gave up, so that a greater bound may hold too
   */
  public record OneRound(double load, ImmutableSortedSet<Integer> heavy, boolean exact) {}
}
