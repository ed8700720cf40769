package org.calcitempc.internal.spill;

import com.google.common.base.Suppliers;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.SampledStatistics;
import org.calcitempc.internal.plan.routing.Step;
import org.calcitempc.internal.plan.statistics.KeySample;
import org.calcitempc.internal.plan.statistics.Statistics;
import org.calcitempc.internal.plan.strategy.Decision;
import org.calcitempc.internal.plan.strategy.Planner;
import org.calcitempc.internal.runtime.JoinOptions;
import org.jspecify.annotations.Nullable;

/** Plans a join on disk. Unless the options give p, it is chosen to fit the memory. */
final class DiskPlanner {
  /**
   * Where a grid makes many copies of each row, a cell's rows either share their keys or are sifted
   * out for want of a partner. Either way they take only a part of the usual memory.
   */
  private static final double MANY_COPIES = 3;

  private static final double COPY_SIZE = 0.7;

  /** A grid of tries that copies a row no more often than this is compared with no other plan. */
  private static final double FEW_COPIES = 8;

  /** Routing and indexing a row costs as much as so many copies of it do in the searches. */
  private static final double INDEXING = 4;

  private static final int TRIAL_ROWS = 1 << 14;

  private final StoredJoin join;
  private final JoinOptions options;
  private final Workspace space;
  private final List<SampledStatistics> atoms;

  /** Trial plans see only the samples, so they read nothing. */
  private final List<KeySample> samples;

  private final double tuples;

  DiskPlanner(StoredJoin join, JoinOptions options, Workspace space) {
    this.join = join;
    this.options = options;
    this.space = space;
    atoms = join.statistics(space);
    samples = atoms.stream().map(Statistics::sample).toList();
    tuples = atoms.stream().mapToLong(Statistics::size).sum();
  }

  /** Asks a planner for its decision. */
  Decision plan(Function<Planner, Decision> question) {
    if (options.servers().isPresent()) {
      return question.apply(planner(atoms, options));
    }
    HashedPlans plans =
        new HashedPlans(
            join, samples.stream().map(sample -> sample.thin(TRIAL_ROWS)).toList(), options.seed());
    PlanSearch.Found indexed = indexed(plans);
    Supplier<PlanSearch.Found> plain = Suppliers.memoize(this::search);
    if (indexed != null
        && indexed.fits()
        && (indexed.copies() <= FEW_COPIES || indexed.copies() <= plain.get().copies())) {
      return plans
          .rehash(question.apply(planner(plans.samples(), indexed.options())))
          .because("The join runs from disk, on the fewest servers whose tries fit in memory.");
    }
    JoinOptions complete = plain.get().options();
    Decision decision = question.apply(planner(atoms, complete));
    return complete.strategy() == options.strategy()
        ? decision
        : decision.because(
            "The join runs from disk, where %s is predicted to move less than one round would on as"
                    .formatted(complete.strategy())
                + " many servers as that needs to fit in memory.");
  }

  private PlanSearch.@Nullable Found indexed(HashedPlans plans) {
    JoinOptions one = options.with(Strategy.HYPERCUBE, OptionalInt.of(1));
    boolean free =
        options.strategy() == Strategy.AUTO
            ? options.roundCost().isEmpty()
            : options.strategy() == Strategy.HYPERCUBE;
    if (!free || samples.stream().anyMatch(sample -> sample.size() == 0)) {
      return null;
    }
    double room = space.undivided().memory().limit();
    double whole =
        plans.footprint(planner(plans.samples(), one).decide().plan().rounds().get(0).get(0))
            / room;
    if (Double.isInfinite(whole)) {
      return null;
    }
    PlanSearch search =
        new PlanSearch(
            tuples,
            whole,
            step -> plans.footprint(step) / room,
            tried -> plans.rehash(planner(plans.samples(), tried).decide()));
    PlanSearch.Found first = search.complete(one);
    // A self-join can share its buckets and tries where the sides are equal.
    Step step = first.plan().rounds().get(0).get(0);
    int sides = Math.max(1, step.shares().size());
    int side = (int) (Math.pow(step.cells(), 1.0 / sides) + 1e-6);
    return DoubleStream.of(0.8 * step.cells(), Math.pow(side, sides), Math.pow(side + 1, sides))
        .mapToObj(servers -> search.at(one, servers))
        .filter(PlanSearch.Found::fits)
        .reduce(
            first,
            BinaryOperator.minBy(
                Comparator.comparingDouble(
                    found -> found.copies() + INDEXING * plans.indexed(found.plan()) / tuples)));
  }

  private PlanSearch.Found search() {
    double footprint = 1;
    for (StoredAtom input : join.inputs()) {
      footprint +=
          input.summary().bytes()
              + (double) input.summary().rows() * CellTask.overhead(input.layout());
    }
    double whole = footprint / space.allotment().serverBytes();
    ToDoubleFunction<Step> fullness =
        step -> {
          boolean copies = step.cells() * step.predictedLoad() >= MANY_COPIES * tuples;
          return whole * step.predictedLoad() / Math.max(1, tuples) * (copies ? COPY_SIZE : 1);
        };
    return new PlanSearch(tuples, whole, fullness, tried -> planner(samples, tried).decide())
        .complete(options);
  }

  private Planner planner(List<? extends Statistics> statistics, JoinOptions complete) {
    return new Planner(
        join.query(),
        statistics,
        complete.servers().orElseThrow(),
        complete,
        space.execution().cancellation());
  }
}
