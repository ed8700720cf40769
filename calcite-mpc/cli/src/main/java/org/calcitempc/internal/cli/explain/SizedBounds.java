package org.calcitempc.internal.cli.explain;

import org.calcitempc.internal.bounds.AgmBound;
import org.calcitempc.internal.bounds.LowerBounds;
import org.calcitempc.internal.bounds.ShareProgram;
import org.calcitempc.internal.query.Hypergraph;

/** All the bounds of a query for given sizes and servers. */
public record SizedBounds(
    int servers,
    ShareProgram skewFree,
    LowerBounds.OneRound oneRound,
    double anyRounds,
    AgmBound output) {

  public static SizedBounds of(Hypergraph query, double[] sizes, int servers) {
    return new SizedBounds(
        servers,
        ShareProgram.solve(query, sizes, servers),
        LowerBounds.oneRound(query, sizes, servers),
        LowerBounds.anyRounds(query, sizes, servers),
        AgmBound.of(query, sizes));
  }

  /** Returns the worst-case bound on the load of a plan with so many rounds. */
  double load(int rounds) {
    return rounds == 1 ? oneRound.load() : anyRounds;
  }

  String outputText() {
    return Double.isFinite(output.rows())
        ? Words.number(output.rows())
        : "1e+" + (long) Math.ceil(output.logRows() / Math.log(10) - 1e-6);
  }
}
