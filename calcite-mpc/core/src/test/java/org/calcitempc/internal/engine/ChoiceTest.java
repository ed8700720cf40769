package org.calcitempc.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import org.calcitempc.Strategy;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.generate.Family;
import org.calcitempc.internal.generate.Graphs;
import org.calcitempc.internal.generate.Instances;
import org.calcitempc.internal.generate.Queries;
import org.calcitempc.internal.plan.strategy.Candidate;
import org.calcitempc.internal.plan.strategy.Guarantee;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.junit.jupiter.api.Test;

/** What {@code auto} picks, and what it says about it. */
class ChoiceTest {
  private static final Hypergraph TRIANGLE = Family.CYCLE.of(3);
  private static final JoinQuery COUNT = Queries.count(TRIANGLE);
  private static final List<Batch> HARD = Inputs.EACH_VARIABLE_HEAVY.of(TRIANGLE, 30_000);

  @Test
  void aRoundIsTakenOnlyIfItSavesMoreThanItCosts() {
    JoinReport free = Runs.explain(COUNT, HARD, priced(OptionalLong.of(0)));
    List<Candidate> candidates = free.choice().candidates();
    assertThat(candidates).extracting(Candidate::strategy).isEqualTo(Runs.FORCED);
    assertThat(free.strategy()).isEqualTo(Strategy.MULTI_ROUND);
    long saving = (long) (candidates.get(1).predictedLoad() - free.predictedLoad());
    assertThat(Runs.route(COUNT, HARD, priced(OptionalLong.of(saving))).strategy())
        .isEqualTo(Strategy.MULTI_ROUND);
    JoinReport dear = Runs.explain(COUNT, HARD, priced(OptionalLong.of(saving + 1)));
    assertThat(dear.strategy()).isEqualTo(Strategy.ONE_ROUND);
    assertThat(dear.choice().reason()).contains("multi_round would lower", "2 rounds");
  }

  @Test
  void namesTheHeavyValuesAndTheirCases() {
    JoinReport report = Runs.route(COUNT, HARD, Runs.options(Strategy.ONE_ROUND, 4096));
    assertThat(report.heavy())
        .extracting(JoinReport.HeavyValues::variable)
        .containsExactly("x1", "x2", "x3");
    assertThat(report.heavy().get(0).top())
        .containsExactly(new JoinReport.HeavyValue("0", "S1", 10_000));
    assertThat(report.steps())
        .anyMatch(step -> step.description().contains("x1 is heavy (1 value)"));
  }

  @Test
  void aGraphWithMildHubsGetsThePlainGrid() {
    List<Batch> graph = Collections.nCopies(3, Graphs.skewed(2000, 40_000, 0.6, 1));
    JoinReport report = Runs.explain(COUNT, graph, Runs.options(Strategy.AUTO, 64));
    assertThat(report.strategy()).isEqualTo(Strategy.HYPERCUBE);
    assertThat(report.choice().reason()).contains("More rounds would not help");
  }

  @Test
  void byDefaultASmallJoinRunsOnOneServerAndPlansNothingElse() {
    JoinReport report = Runs.route(COUNT, HARD, JoinOptions.DEFAULT);
    assertThat(report.servers()).isEqualTo(1);
    assertThat(report.choice().candidates()).hasSize(1);
    assertThat(report.maxLoad()).isEqualTo(90_000);
  }

  @Test
  void largeIntermediateResultsNeedAnExplicitRoundCost() {
    Hypergraph line = Family.LINE.of(5);
    List<Batch> graph = Collections.nCopies(5, Graphs.skewed(3000, 30_000, 0.3, 1));
    JoinQuery paths = Queries.count(line);
    assertThat(Runs.explain(paths, graph, priced(OptionalLong.of(0))).strategy())
        .isEqualTo(Strategy.BINARY);
    JoinReport report = Runs.explain(paths, graph, priced(OptionalLong.empty()));
    assertThat(report.rounds()).isEqualTo(1);
    assertThat(report.choice().reason()).contains("intermediate tuples");
  }

  @Test
  void saysSoWhenItCannotPlanEveryCase() {
    Hypergraph wide = Family.GUARDED.of(20);
    JoinReport report =
        Runs.explain(
            Queries.count(wide),
            Instances.of(wide, 500).zipf(2),
            Runs.options(Strategy.ONE_ROUND, 4096));
    assertThat(report.choice().chosen().note()).contains("too many heavy/light cases");
    assertThat(report.choice().chosen().guarantee()).isEqualTo(Guarantee.NONE);
  }

  @Test
  void loadsRepeatExactlyAndDependOnTheSeed() {
    List<RoundLoad> first = loads(7);
    assertThat(loads(7)).isEqualTo(first);
    assertThat(loads(8)).isNotEqualTo(first);
  }

  private static List<RoundLoad> loads(long seed) {
    return Runs.route(
            COUNT, HARD, Runs.options(Strategy.MULTI_ROUND, 729, OptionalLong.empty(), seed))
        .loads();
  }

  private static JoinOptions priced(OptionalLong roundCost) {
    return Runs.options(Strategy.AUTO, 4096, roundCost, 0);
  }
}
