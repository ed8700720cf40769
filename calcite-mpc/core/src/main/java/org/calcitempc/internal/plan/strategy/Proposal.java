package org.calcitempc.internal.plan.strategy;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.shares.Round;

/**
 * What a strategy offers.
 *
 * @param collapsed see {@link Plan#collapsed}
 * @param mergeLoad what merging them adds to the load of the first round
 * @param materialized the tuples that its intermediate results are expected to have
 * @param complete whether it was searched for as long as needed
 */
record Proposal(
    List<Round> rounds,
    Set<Integer> collapsed,
    double mergeLoad,
    double materialized,
    boolean complete) {
  Proposal(List<Round> rounds, double materialized, boolean complete) {
    this(rounds, Set.of(), 0, materialized, complete);
  }

  /** Returns the same rounds, over atoms whose equal rows are merged first. */
  Proposal after(Set<Integer> merged, double load) {
    return new Proposal(rounds, merged, load, materialized, complete);
  }

  private List<Double> predictedLoads() {
    return IntStream.range(0, rounds.size())
        .mapToObj(i -> rounds.get(i).predictedLoad() + (i == 0 ? mergeLoad : 0))
        .toList();
  }

  static Proposal of(Round round, boolean complete) {
    return new Proposal(List.of(round), 0, complete);
  }

  double predictedLoad() {
    return Collections.max(predictedLoads());
  }

  Candidate candidate(Strategy strategy, Guarantee guarantee) {
    return new Candidate(
        strategy,
        predictedLoads(),
        complete ? guarantee : Guarantee.NONE,
        complete
            ? ""
            : "The query has too many heavy/light cases to plan them all, so only those that"
                + " waste most servers were taken apart.");
  }

  Plan plan(int servers) {
    return new Plan(servers, collapsed, rounds.stream().map(Round::steps).toList());
  }
}
