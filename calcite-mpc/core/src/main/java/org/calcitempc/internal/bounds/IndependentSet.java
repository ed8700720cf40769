package org.calcitempc.internal.bounds;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds a heaviest independent set by branch and bound, with dominated nodes dropped and components
 * solved apart. The problem is NP-hard, so after a fixed number of steps the search settles for the
 * best set so far. Counting steps, not time, makes the result repeat.
 */
final class IndependentSet {
  private static final long MAX_STEPS = 60_000_000;
  private static final double TOLERANCE = 1e-9;

  private final BitSet[] neighbours;
  private final double[] weights;
  private final Map<BitSet, BitSet> solved = new HashMap<>();
  private final BitSet scratch = new BitSet();
  private final int stepsPerOperation;
  private long steps;
  private boolean gaveUp;

  private IndependentSet(BitSet[] neighbours, double[] weights) {
    this.neighbours = neighbours;
    this.weights = weights;
    this.stepsPerOperation = 2 + weights.length / 512;
  }

  /** Searches a graph in which every node is its own neighbour and has a positive weight. */
  static Result heaviest(BitSet[] neighbours, double[] weights) {
    IndependentSet search = new IndependentSet(neighbours, weights);
    BitSet all = new BitSet();
    all.set(0, weights.length);
    search.dropDominated(all);
    BitSet best = search.solve(all);
    double bound = search.gaveUp ? search.upperBound(all) : search.weight(best);
    return new Result(best, bound, bound <= search.weight(best) + TOLERANCE);
  }

  private BitSet solve(BitSet nodes) {
    BitSet best = solved.get(nodes);
    if (best == null) {
      best = greedy(nodes);
      best = heavier(best, search((BitSet) nodes.clone(), weight(best)));
      solved.put(nodes, best);
    }
    return best;
  }

  /** Returns an independent set, a heaviest if that weighs more than the floor. Consumes live. */
  private BitSet search(BitSet live, double floor) {
    BitSet best = new BitSet();
    while (!live.isEmpty() && upperBound(live) > Math.max(floor, weight(best)) + TOLERANCE) {
      if (steps > MAX_STEPS) {
        gaveUp = true;
        break;
      }
      dropDominated(live);
      BitSet component = firstComponent(live);
      if (!component.equals(live)) {
        BitSet part = solve(component);
        live.andNot(component);
        BitSet rest = search(live, Math.max(floor, weight(best)) - weight(part));
        rest.or(part);
        return heavier(best, rest);
      }
      int node = extreme(live, true);
      BitSet compatible = (BitSet) live.clone();
      compatible.andNot(neighbours[node]);
      BitSet with = search(compatible, Math.max(floor, weight(best)) - weights[node]);
      with.set(node);
      best = heavier(best, with);
      live.clear(node);
    }
    return best;
  }

  /** Drops each node that a neighbour can replace, being as heavy and having no other conflicts. */
  private void dropDominated(BitSet live) {
    int before;
    do {
      before = live.cardinality();
      for (int u = live.nextSetBit(0); u >= 0; u = live.nextSetBit(u + 1)) {
        BitSet around = (BitSet) liveNeighbours(u, live).clone();
        BitSet dominated = (BitSet) around.clone();
        dominated.clear(u);
        for (int v = around.nextSetBit(0);
            v >= 0 && !dominated.isEmpty();
            v = around.nextSetBit(v + 1)) {
          dominated.and(neighbours[v]);
          steps += stepsPerOperation;
        }
        for (int v = dominated.nextSetBit(0); v >= 0; v = dominated.nextSetBit(v + 1)) {
          live.set(v, weights[v] > weights[u]);
        }
      }
    } while (live.cardinality() < before);
  }

  /** Covers the nodes with cliques, of which an independent set meets each at most once. */
  private double upperBound(BitSet live) {
    BitSet left = (BitSet) live.clone();
    double bound = 0;
    while (!left.isEmpty()) {
      BitSet clique = (BitSet) left.clone();
      double heaviest = 0;
      for (int v = clique.nextSetBit(0); v >= 0; v = clique.nextSetBit(v + 1)) {
        heaviest = Math.max(heaviest, weights[v]);
        left.clear(v);
        clique.and(neighbours[v]);
        steps += stepsPerOperation;
      }
      bound += heaviest;
    }
    return bound;
  }

  private BitSet greedy(BitSet nodes) {
    BitSet live = (BitSet) nodes.clone();
    BitSet chosen = new BitSet();
    while (!live.isEmpty()) {
      int node = extreme(live, false);
      chosen.set(node);
      live.andNot(neighbours[node]);
    }
    return chosen;
  }

  private BitSet firstComponent(BitSet live) {
    BitSet reached = new BitSet();
    BitSet frontier = new BitSet();
    frontier.set(live.nextSetBit(0));
    while (!frontier.isEmpty()) {
      int node = frontier.nextSetBit(0);
      reached.set(node);
      frontier.or(liveNeighbours(node, live));
      frontier.andNot(reached);
    }
    return reached;
  }

  /** Returns the node with the most, or the fewest, live neighbours for its weight. */
  private int extreme(BitSet live, boolean most) {
    int best = -1;
    double bestScore = Double.NEGATIVE_INFINITY;
    for (int v = live.nextSetBit(0); v >= 0; v = live.nextSetBit(v + 1)) {
      int degree = liveNeighbours(v, live).cardinality();
      double score = most ? degree * weights[v] : weights[v] / degree;
      if (score > bestScore) {
        best = v;
        bestScore = score;
      }
    }
    return best;
  }

  /** The result is overwritten by the next call. */
  private BitSet liveNeighbours(int node, BitSet live) {
    steps += 3L * stepsPerOperation;
    scratch.clear();
    scratch.or(live);
    scratch.and(neighbours[node]);
    return scratch;
  }

  private BitSet heavier(BitSet first, BitSet second) {
    return weight(second) > weight(first) + TOLERANCE ? second : first;
  }

  private double weight(BitSet nodes) {
    double sum = 0;
    for (int v = nodes.nextSetBit(0); v >= 0; v = nodes.nextSetBit(v + 1)) {
      sum += weights[v];
    }
    return sum;
  }

  /** An independent set, and a weight that none exceeds, which is its own if it is exact. */
  record Result(BitSet nodes, double upperBound, boolean exact) {}
}
