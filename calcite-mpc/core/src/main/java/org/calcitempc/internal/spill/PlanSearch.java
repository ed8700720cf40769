package org.calcitempc.internal.spill;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.calcitempc.Strategy;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.runtime.JoinOptions;

/**
 * Finds the paper's p: about the fewest servers whose load fits in memory. As they run one after
 * another, a plan costs what they all receive, and so each strategy is judged at its own p.
 */
final class PlanSearch {
  /** Growing no faster than this shows in time that a load has stopped falling. */
  private static final int MOST_GROWTH = 16;

  private static final double LEAST_GROWTH = 1.1;

  /** A load that falls more slowly than this power of p is stuck on a heavy value. */
  private static final double STUCK = 0.08;

  /** A tuple of a later round was also listed, written and routed, not just read and indexed. */
  private static final double INTERMEDIATE_COST = 16;

  private final double tuples;
  private final ToDoubleFunction<Step> fullness;
  private final double whole;
  private final Function<JoinOptions, Decision> planner;

  /** Options, and the plan that they lead to. */
  private record Trial(JoinOptions options, Plan plan) {}

  /**
   * Complete options, how often their plan moves a tuple, and whether its cells are expected to
   * fit.
   */
  record Found(JoinOptions options, Plan plan, double copies, boolean fits) {}

  /**
   * Creates a search.
   *
   * @param tuples in all atoms
   * @param whole how many times a server's room they would take
   * @param fullness how many times that room the fullest cell of a step would take
   */
  PlanSearch(
      double tuples,
      double whole,
      ToDoubleFunction<Step> fullness,
      Function<JoinOptions, Decision> planner) {
    this.tuples = tuples;
    this.whole = whole;
    this.fullness = fullness;
    this.planner = planner;
  }

  /**
   * Returns the options with p; and, where they leave it open, with the number of rounds settled.
   */
  Found complete(JoinOptions options) {
    return found(best(options));
  }

  /** Judges the plan for so many servers. */
  Found at(JoinOptions options, double servers) {
    JoinOptions tried = with(options, limit(servers), options.roundCost());
    return found(new Trial(tried, planner.apply(tried).plan()));
  }

  private Found found(Trial trial) {
    return new Found(
        trial.options(),
        trial.plan(),
        cost(trial.plan()) / Math.max(1, tuples),
        load(trial.plan()) <= 1);
  }

  private Trial best(JoinOptions options) {
    if (whole <= 1 || options.strategy() != Strategy.AUTO || options.roundCost().isPresent()) {
      return fit(options);
    }
    // No load is as high as all the tuples, so at that price no second round is taken.
    Trial oneRound = fit(with(options, 1, OptionalLong.of((long) tuples)));
    if (cost(oneRound.plan()) <= INTERMEDIATE_COST / 2 * tuples) {
      return oneRound;
    }
    Decision lightest = planner.apply(with(options, oneRound.plan().servers(), OptionalLong.of(0)));
    if (lightest.chosen().rounds() == 1) {
      return oneRound;
    }
    Trial moreRounds = fit(options.with(lightest.chosen().strategy(), OptionalInt.empty()));
    return cost(moreRounds.plan()) < cost(oneRound.plan()) ? moreRounds : oneRound;
  }

  private Trial fit(JoinOptions options) {
    int servers = limit(whole);
    Trial anchor = null;
    while (true) {
      JoinOptions tried = with(options, servers, options.roundCost());
      Trial trial = new Trial(tried, planner.apply(tried).plan());
      double load = load(trial.plan());
      double ratio = anchor == null ? servers : (double) servers / anchor.plan().servers();
      double power =
          Math.log((anchor == null ? whole : load(anchor.plan())) / load) / Math.log(ratio);
      if (anchor != null && ratio >= MOST_GROWTH && power < STUCK && load > 1) {
        // More servers would only copy more. The few that overflow are divided when they run.
        return anchor;
      }
      if (load <= 1 || whole <= 1 || servers == JoinOptions.MAX_SERVERS) {
        return trial;
      }
      anchor = ratio >= MOST_GROWTH ? trial : anchor;
      double growth = Math.pow(load, 1 / Math.max(2 * STUCK, power < 1 ? power : 1));
      servers = limit(servers * Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, growth)));
    }
  }

  /** Cells that share a server still run one at a time, so the fullest cell is what must fit. */
  private double load(Plan plan) {
    return plan.rounds().stream().flatMap(List::stream).mapToDouble(fullness).max().orElse(0);
  }

  /** A cell that does not fit will be divided, which copies its rows further. */
  private double cost(Plan plan) {
    double cost = 0;
    for (int round = 0; round < plan.rounds().size(); round++) {
      for (Step step : plan.rounds().get(round)) {
        double load = step.predictedLoad();
        cost +=
            step.cells()
                * load
                * Math.max(1, fullness.applyAsDouble(step))
                * (round > 0 ? INTERMEDIATE_COST : 1);
      }
    }
    return cost;
  }

  private static int limit(double servers) {
    return (int) Math.max(1, Math.min(JoinOptions.MAX_SERVERS, Math.ceil(servers)));
  }

  private static JoinOptions with(JoinOptions options, int servers, OptionalLong roundCost) {
    return new JoinOptions(
        options.strategy(),
        OptionalInt.of(servers),
        roundCost,
        options.seed(),
        options.spillDirectory(),
        options.engine(),
        options.sparkMaster(),
        options.engineContext());
  }
}
