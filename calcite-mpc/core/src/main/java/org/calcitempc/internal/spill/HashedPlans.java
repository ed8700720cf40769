package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.Dataflow;
import org.calcitempc.internal.plan.routing.Axis;
import org.calcitempc.internal.plan.routing.Buckets;
import org.calcitempc.internal.plan.routing.Delivery;
import org.calcitempc.internal.plan.routing.LongIndex;
import org.calcitempc.internal.plan.routing.Partitioner;
import org.calcitempc.internal.plan.routing.Plan;
import org.calcitempc.internal.plan.routing.Route;
import org.calcitempc.internal.plan.routing.Router;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.statistics.KeySample;
import org.calcitempc.internal.plan.strategy.Decision;

/**
 * Plans for an {@link IndexedGrid}: one HyperCube whose sides are plain hashes, judged by routing
 * the samples.
 */
final class HashedPlans {
  /**
   * One hash for all sides lets a self-join share buckets and tries. That is worth cells so much
   * fuller.
   */
  private static final double SHARING = 1.2;

  /** The fullest of many sampled buckets lies about so many deviations above its true size. */
  private static final double NOISE = 2;

  private final StoredJoin join;
  private final List<KeySample> samples;
  private final long seed;

  HashedPlans(StoredJoin join, List<KeySample> samples, long seed) {
    this.join = join;
    this.samples = samples;
    this.seed = seed;
  }

  List<KeySample> samples() {
    return samples;
  }

  /** Returns how many rows a plan routes and indexes, counting once those that atoms share. */
  long indexed(Plan plan) {
    Map<List<Object>, Long> rows = new HashMap<>();
    for (Delivery delivery : Delivery.all(plan.rounds().get(0))) {
      StoredAtom input = join.inputs().get(delivery.route().relation());
      rows.put(delivery.identity(input.rows(), input.layout()::columnOf), input.summary().rows());
    }
    return rows.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Returns a decision for the same grid, with plain hashes. */
  Decision rehash(Decision decision) {
    Step original = decision.plan().rounds().get(0).get(0);
    Step shared = rehash(original, side -> seed);
    // Under one hash, rows that pair a value with itself or its neighbour crowd the diagonal.
    Step apart = rehash(original, side -> LongIndex.mix(seed + side + 1));
    Step step = shared.predictedLoad() <= SHARING * apart.predictedLoad() ? shared : apart;
    return decision.with(
        new Plan(decision.plan().servers(), Set.of(), List.of(List.of(step))),
        List.of(step.predictedLoad()));
  }

  private Step rehash(Step step, IntToLongFunction seeds) {
    List<Route> routes = new ArrayList<>();
    for (Route route : step.routes()) {
      List<Axis> axes = new ArrayList<>();
      for (Axis axis : route.axes()) {
        int side = axes.size();
        axes.add(
            axis instanceof Axis.Partition old
                ? new Axis.Partition(
                    Partitioner.hashing(
                        old.partitioner().key(),
                        step.shares().get(side).parts(),
                        seeds.applyAsLong(side)))
                : axis);
      }
      routes.add(route.along(axes));
    }
    double load = routes.stream().mapToDouble(route -> fullest(step, route)).sum();
    return new Step(step.shares(), step.servers(), routes, step.action(), load, step.description());
  }

  /** Estimates the rows in a route's fullest bucket. */
  private double fullest(Step step, Route route) {
    KeySample sample = samples.get(route.relation());
    Buckets buckets = new Router(step, route, 0).count(sample.keys());
    int most = IntStream.range(0, buckets.count()).map(buckets::size).max().orElse(0);
    double share =
        (most - (sample.isWhole() ? 0 : NOISE * Math.sqrt(most)))
            / Math.max(1, sample.keys().size());
    return join.inputs().get(route.relation()).summary().rows()
        * Math.max(1.0 / buckets.count(), share);
  }

  /**
   * Returns the memory that the fullest cell of a step is expected to take; infinity if it cannot
   * be indexed.
   */
  double footprint(Step step) {
    Plan plan = new Plan(1, Set.of(), List.of(List.of(step)));
    IndexedGrid grid =
        IndexedGrid.of(step, new Dataflow(join.query(), join.sourceKinds(), plan), join.inputs());
    return grid == null
        ? Double.POSITIVE_INFINITY
        : grid.footprint(route -> fullest(step, step.routes().get(route)));
  }
}
