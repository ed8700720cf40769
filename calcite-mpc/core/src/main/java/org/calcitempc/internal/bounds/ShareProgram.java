package org.calcitempc.internal.bounds;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.calcitempc.internal.query.Hypergraph;

/**
 * HyperCube's best fractional shares for relations of any sizes, on data without skew.
 *
 * @param exponents per variable, adding up to at most 1; the share is p to that power
 * @param load the most tuples of any one atom that a server receives, and at least 1
 */
public record ShareProgram(double[] exponents, double load) {
  /** Solves the program. For one heavy/light case, pass its {@link ResidualQuery}. */
  public static ShareProgram solve(Hypergraph query, double[] sizes, double servers) {
    double[] logSizes = Incidence.logSizes(query, sizes);
    List<Set<Integer>> atoms = Incidence.byAtom(query);
    double logServers = Math.log(Math.max(1, servers));
    double logLargest = 0;
    for (int atom = 0; atom < logSizes.length; atom++) {
      logLargest = Math.max(logLargest, atoms.get(atom).isEmpty() ? 0 : logSizes[atom]);
    }

    // The unknowns are the logarithms of the shares, and last of largest/load. In this form the
    // origin is feasible, which saves the simplex method its first phase.
    int gain = query.variables().size();
    double[] objective = Incidence.indicator(Set.of(gain), gain + 1);
    LinearProgram program =
        LinearProgram.maximize(objective)
            .atMost(objective, logLargest)
            .atMost(Incidence.occurring(atoms, gain + 1), logServers);
    for (int atom = 0; atom < logSizes.length; atom++) {
      if (!atoms.get(atom).isEmpty()) {
        double[] row = objective.clone();
        atoms.get(atom).forEach(variable -> row[variable] = -1);
        program.atMost(row, logLargest - logSizes[atom]);
      }
    }
    LinearProgram.Solution optimum = program.solve();
    return new ShareProgram(
        Arrays.stream(optimum.point(), 0, gain)
            .map(logShare -> logServers == 0 ? 0 : Math.max(0, logShare / logServers))
            .toArray(),
        Math.exp(logLargest - optimum.value()));
  }
}
