package org.calcitempc.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.assertj.core.api.SoftAssertions;
import org.calcitempc.Strategy;
import org.calcitempc.internal.bounds.HypergraphParser;
import org.calcitempc.internal.bounds.LowerBounds;
import org.calcitempc.internal.bounds.Numbers;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.generate.Family;
import org.calcitempc.internal.generate.Instances;
import org.calcitempc.internal.generate.Queries;
import org.calcitempc.internal.plan.strategy.Candidate;
import org.calcitempc.internal.plan.strategy.Guarantee;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.vector.Batch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Counted loads against the paper's bounds, and against the planner's predictions. */
class MeasuredLoadTest {
  private static final int[] SERVERS = {64, 729, 4096};
  private static final int SIZE = 20_000;

  /** Pairwise joins that are predicted to move more tuples than this in a round are not run. */
  private static final double MAX_BINARY_TUPLES = 500_000;

  /**
   * The slack is the factor over l*m/p^(1/rho*). It is above 1.25 where a server gets only a few
   * dozen tuples, so that chance shows.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          T_2;  20000;  1; 1.25
          T_3;  20000;  1; 1.25
          SP_2; 20000;  1; 1.25
          L_3;  20000;  1; 1.25
          L_4;  20000;  1; 1.25
          L_5;  20000;  2; 1.25
          C_3;  30000;  2; 1.25
          C_4;  20000;  2; 1.25
          C_5;  20000;  2; 1.25
          K_4;  20000;  2; 1.25
          LW_4; 40000;  2; 1.35
          W_3;  100000; 2; 1.75
          # No family of the paper: a triangle with a tail, and a fork, each with a unary atom.
          R(a,b),S(b,c),T(c,a),U(c,d),V(d); 20000; 2; 1.25
          R(a,b),S(b,c),T(b,d),U(d,e),V(e,f),W(c); 20000; 2; 1.25
          """)
  void meetsTheBoundsAndThePredictions(String name, int size, int rounds, double slack) {
    Hypergraph shape = shape(name);
    JoinQuery query = Queries.count(shape);
    Numbers numbers = Numbers.of(shape);
    SoftAssertions softly = new SoftAssertions();
    for (Inputs inputs : Inputs.values()) {
      List<Batch> tables = inputs.of(shape, size);
      double all = tables.size() * tables.stream().mapToDouble(Batch::size).max().orElseThrow();
      for (int servers : SERVERS) {
        String where = name + " on " + inputs + " at p = " + servers;
        JoinReport explained = Runs.explain(query, tables, Runs.options(Strategy.AUTO, servers));
        Map<Strategy, JoinReport> runs = run(query, tables, explained);
        runs.forEach(
            (strategy, report) ->
                softly
                    .assertThat(report.predictedLoad() / report.maxLoad())
                    .as("predicted over measured, %s for %s", strategy, where)
                    .isBetween(0.5, 2.0));
        softly
            .assertThat((double) runs.get(Strategy.ONE_ROUND).maxLoad())
            .as("one_round for %s", where)
            .isLessThanOrEqualTo(1.25 * all / Math.pow(servers, 1 / numbers.psi().doubleValue()));
        JoinReport multi = runs.get(Strategy.MULTI_ROUND);
        softly
            .assertThat((double) multi.maxLoad())
            .as("multi_round for %s", where)
            .isLessThanOrEqualTo(slack * all / Math.pow(servers, 1 / numbers.rho().doubleValue()));
        softly.assertThat(multi.rounds()).as("rounds for %s", where).isLessThanOrEqualTo(rounds);
        softly.assertThat(multi.choice().chosen().guarantee()).as(where).isEqualTo(Guarantee.RHO);
        long best = runs.values().stream().mapToLong(JoinReport::maxLoad).min().orElseThrow();
        softly
            .assertThat((double) runs.get(explained.strategy()).maxLoad())
            .as("auto for %s", where)
            .isLessThanOrEqualTo(1.25 * best);
      }
    }
    softly.assertAll();
  }

  /** Runs each candidate as a forced strategy. */
  private static Map<Strategy, JoinReport> run(
      JoinQuery query, List<Batch> tables, JoinReport explained) {
    Map<Strategy, JoinReport> runs = new EnumMap<>(Strategy.class);
    int servers = explained.servers();
    for (Candidate candidate : explained.choice().candidates()) {
      Strategy strategy = candidate.strategy();
      if (strategy != Strategy.BINARY
          || strategy == explained.strategy()
          || candidate.predictedLoad() * servers <= MAX_BINARY_TUPLES) {
        runs.put(strategy, Runs.route(query, tables, Runs.options(strategy, servers)));
        assertThat(runs.get(strategy).choice().chosen()).isEqualTo(candidate);
      }
    }
    return runs;
  }

  @ParameterizedTest
  @ValueSource(strings = {"T_2", "C_3"})
  void treatingHeavyValuesApartCutsTheLoadToAThird(String name) {
    assertThat(hardLoad(name, Strategy.ONE_ROUND) / hardLoad(name, Strategy.HYPERCUBE))
        .isLessThanOrEqualTo(1.0 / 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"C_3", "C_5", "K_4", "LW_4", "W_3", "L_5"})
  void aSecondRoundCutsTheLoadFurther(String name) {
    assertThat(hardLoad(name, Strategy.MULTI_ROUND) / hardLoad(name, Strategy.ONE_ROUND))
        .isLessThanOrEqualTo(0.6);
  }

  /** A load below a lower bound would be a fault in the counting. */
  @ParameterizedTest
  @ValueSource(strings = {"T_2", "L_3", "L_5", "C_3", "C_4", "K_4", "LW_4", "W_3"})
  void noLoadIsBelowALowerBound(String name) {
    Hypergraph shape = shape(name);
    for (int servers : SERVERS) {
      List<Batch> hard = Inputs.ONE_ROUND_HARD.of(shape, SIZE);
      assertThat((double) route(shape, hard, Strategy.ONE_ROUND, servers).maxLoad())
          .isGreaterThanOrEqualTo(LowerBounds.oneRound(shape, sizes(hard), servers).load());
      List<Batch> product = Inputs.ANY_ROUND_HARD.of(shape, SIZE);
      List<RoundLoad> loads = route(shape, product, Strategy.MULTI_ROUND, servers).loads();
      assertThat(loads.stream().mapToDouble(RoundLoad::max).sum())
          .isGreaterThanOrEqualTo(LowerBounds.anyRounds(shape, sizes(product), servers));
    }
  }

  /**
   * The worst input for one round costs the largest of M_i/p and sqrt(M_i M_j/p). A server gets
   * that much of each of the two relations behind the square root.
   */
  @ParameterizedTest
  @CsvSource({"40000,40000,40000", "64000,16000,1000", "2000,50000,8000", "200000,20,20"})
  void reproducesTheFormulaForATriangleOfUnequalSizes(int r, int s, int t) {
    Hypergraph triangle = Family.CYCLE.of(3);
    int servers = 1024;
    double linear = Math.max(r, Math.max(s, t)) / (double) servers;
    double root = Math.sqrt(Math.max(1.0 * r * s, Math.max(1.0 * s * t, 1.0 * r * t)) / servers);
    double formula = Math.max(linear, root);
    assertThat(LowerBounds.oneRound(triangle, new double[] {r, s, t}, servers).load())
        .isCloseTo(formula, withinPercentage(1e-4));
    double worst = 0;
    for (Set<Integer> heavy : List.of(Set.<Integer>of(), Set.of(0), Set.of(1), Set.of(2))) {
      List<Batch> tables = Instances.of(triangle, r, s, t).oneRoundHard(heavy);
      worst = Math.max(worst, route(triangle, tables, Strategy.ONE_ROUND, servers).maxLoad());
    }
    assertThat(worst / formula).isBetween(1.0, root > linear ? 2.3 : 1.5);
  }

  @Test
  void claimsNoBoundWhereNoneIsProved() {
    Hypergraph shape = shape("R(a,b,c),S(d,e,f),T(a,d),U(b,e),V(c,f)");
    JoinReport report = route(shape, Instances.of(shape, 500).zipf(1), Strategy.MULTI_ROUND, 64);
    assertThat(report.choice().chosen().guarantee()).isEqualTo(Guarantee.NONE);
  }

  private static Hypergraph shape(String name) {
    return Family.named(name).orElseGet(() -> HypergraphParser.parse(name));
  }

  private static double[] sizes(List<Batch> tables) {
    return tables.stream().mapToDouble(Batch::size).toArray();
  }

  private static double hardLoad(String name, Strategy strategy) {
    return route(shape(name), Inputs.ONE_ROUND_HARD.of(shape(name), SIZE), strategy, 4096)
        .maxLoad();
  }

  private static JoinReport route(
      Hypergraph shape, List<Batch> tables, Strategy strategy, int servers) {
    return Runs.route(Queries.count(shape), tables, Runs.options(strategy, servers));
  }
}
