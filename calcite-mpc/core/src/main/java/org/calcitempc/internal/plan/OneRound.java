package org.calcitempc.internal.plan;

import java.util.List;
import org.calcitempc.internal.plan.LoadModel.Sight;

/** The two strategies that take one round. */
final class OneRound {
  /** Heavy/light cases must be predicted to beat the plain grid by this ratio. */
  private static final double MARGIN = 1.05;

  private OneRound() {}

  /** Returns the shares that the sizes alone suggest. */
  static Shares plainShares(KeySpace space, Context context) {
    LoadModel model = new LoadModel(Case.of(space, Action.OUTPUT), Sight.BLIND, context.servers());
    return Shares.within(model, context.servers());
  }

  /** Plans one grid for the whole join. */
  static Proposal hyperCube(Shares plain, Context context) {
    return Proposal.of(new Round(List.of(plain), context), true);
  }

  /** Plans a grid for each heavy/light case, unless the plain grid is as good. */
  static Proposal skewAware(KeySpace space, Proposal hyperCube, Context context) {
    if (space.hitters().stream().noneMatch(HeavyHitters::hasFrequentKeys)) {
      return hyperCube;
    }
    CaseSearch.Result result = CaseSearch.oneRound(List.of(Case.of(space, Action.OUTPUT)), context);
    Round round = new Round(result.allocation().grids(), context);
    boolean pays = MARGIN * round.predictedLoad() < hyperCube.predictedLoad();
    return Proposal.of(
        pays ? round : hyperCube.rounds().get(0), result.complete() && space.complete());
  }
}
