package org.calcitempc.internal.bounds;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.calcitempc.internal.query.Hypergraph;

/**
 * The bound of Atserias, Grohe and Marx: the most rows that sets of the given sizes can join to.
 *
 * @param logRows the natural logarithm of the bound, which stays finite where the bound overflows
 * @param domains per variable; relations that are products of such domains attain the bound
 */
public record AgmBound(double logRows, double[] domains) {
  public static AgmBound of(Hypergraph query, double... sizes) {
    double[] logSizes = Incidence.logSizes(query, sizes);
    List<Set<Integer>> atoms = Incidence.byAtom(query);
    int width = query.variables().size();
    if (Arrays.stream(sizes).anyMatch(size -> size == 0)) {
      return new AgmBound(Double.NEGATIVE_INFINITY, new double[width]);
    }
    LinearProgram program = LinearProgram.maximize(Incidence.occurring(atoms, width));
    for (int atom = 0; atom < logSizes.length; atom++) {
      program.atMost(Incidence.indicator(atoms.get(atom), width), logSizes[atom]);
    }
    LinearProgram.Solution optimum = program.solve();
    return new AgmBound(optimum.value(), Arrays.stream(optimum.point()).map(Math::exp).toArray());
  }

  public double rows() {
    return Math.exp(logRows);
  }
}
