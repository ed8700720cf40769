package org.calcitempc.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The grids of one round, placed on the servers. */
final class Round {
  private final List<Case> cases;
  private final List<Grid> grids = new ArrayList<>();
  private final Packing packing;

  Round(List<Shares> shares, Context context) {
    cases = shares.stream().map(one -> one.model().subject()).toList();
    for (Shares one : shares) {
      context.cancellation().check();
      // Rounds hash apart, or what one round has grouped would stay together in the next.
      int relations = one.model().subject().inputs().stream().mapToInt(Input::relation).sum();
      long seed = LongIndex.mix(LongIndex.mix(context.seed()) + relations) + grids.size();
      grids.add(new Grid(one, context, LongIndex.mix(seed)));
    }
    packing = new Packing(grids.stream().map(Grid::cells).toList(), context.servers());
  }

  List<Case> cases() {
    return cases;
  }

  /** Returns the tuples that the fullest server is expected to receive. */
  double predictedLoad() {
    return packing.load();
  }

  List<Step> steps() {
    return IntStream.range(0, grids.size())
        .mapToObj(grid -> grids.get(grid).step(packing.servers(grid)))
        .toList();
  }
}
