package org.calcitempc.internal.spill;

import java.util.List;
import java.util.function.IntFunction;
import org.calcitempc.internal.exec.JoinOptions;
import org.calcitempc.internal.plan.Plan;
import org.calcitempc.internal.plan.Step;

/** Finds the paper's p: about the fewest servers whose load fits in memory. */
final class ServerCount {
  /** Growing no faster than this lets the planner turn to a strategy that needs fewer servers. */
  private static final int MOST_GROWTH = 16;

  private static final double LEAST_GROWTH = 1.1;

  /** A load that falls more slowly than this power of p is stuck on a heavy value. */
  private static final double STUCK = 0.08;

  private ServerCount() {}

  /**
   * Searches from below.
   *
   * @param tuples in all atoms
   * @param room the tuples that fit in a server
   */
  static int choose(double tuples, double room, IntFunction<Plan> planner) {
    if (tuples <= room) {
      return 1;
    }
    int servers = limit(tuples / room);
    int anchor = 1;
    double anchorLoad = tuples;
    while (servers < JoinOptions.MAX_SERVERS) {
      double load = load(planner.apply(servers));
      if (load <= room) {
        break;
      }
      double power = Math.log(anchorLoad / load) / Math.log((double) servers / anchor);
      if (servers >= MOST_GROWTH * anchor) {
        if (power < STUCK && anchor > 1) {
          // More servers would only copy more. The few that overflow are divided when they run.
          return anchor;
        }
        anchor = servers;
        anchorLoad = load;
      }
      double growth = Math.pow(load / room, 1 / Math.max(2 * STUCK, Math.min(1, power)));
      servers = limit(servers * Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, growth)));
    }
    return servers;
  }

  /** Cells that share a server still run one at a time, so the fullest cell is what must fit. */
  private static double load(Plan plan) {
    return plan.rounds().stream()
        .flatMap(List::stream)
        .mapToDouble(Step::predictedLoad)
        .max()
        .orElse(0);
  }

  private static int limit(double servers) {
    return (int) Math.min(JoinOptions.MAX_SERVERS, Math.ceil(servers));
  }
}
