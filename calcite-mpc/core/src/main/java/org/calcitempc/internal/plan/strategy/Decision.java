package org.calcitempc.internal.plan.strategy;

import java.util.List;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.shares.HeavyKeys;

/**
 * The plan to run, and how it was chosen.
 *
 * @param candidates the strategies that were planned, the chosen one among them
 * @param reason one or two plain sentences
 */
public record Decision(
    Plan plan,
    Candidate chosen,
    List<Candidate> candidates,
    long roundCost,
    String reason,
    List<HeavyKeys> heavy) {

  /** Returns the same choice, after an engine has adapted the plan or learnt more of its loads. */
  public Decision with(Plan adapted, List<Double> loads) {
    Candidate changed = new Candidate(chosen.strategy(), loads, chosen.guarantee(), chosen.note());
    return new Decision(
        adapted,
        changed,
        candidates.stream().map(one -> one.equals(chosen) ? changed : one).toList(),
        roundCost,
        reason,
        heavy);
  }

  public Decision because(String why) {
    return new Decision(plan, chosen, candidates, roundCost, why, heavy);
  }
}
