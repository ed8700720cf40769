package org.calcitempc.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.bounds.HypergraphParser;
import org.calcitempc.internal.dataflow.RoundLoad;
import org.calcitempc.internal.generate.Family;
import org.calcitempc.internal.generate.Instances;
import org.calcitempc.internal.generate.Queries;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.query.Hypergraph;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.IntColumn;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The edges of the thread engine, under every strategy. */
class ThreadEngineTest {
  private static final Hypergraph TRIANGLE = Family.CYCLE.of(3);
  private static final List<Batch> SKEWED = Inputs.BOTH_HARD.of(TRIANGLE, 2000);

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void runsOnTheMostServers(Strategy strategy) {
    JoinQuery query = Queries.count(TRIANGLE);
    JoinRun run = Runs.start(query, SKEWED, Runs.options(strategy, JoinOptions.MAX_SERVERS));
    assertThat(NestedLoops.read(query, run))
        .isEqualTo(NestedLoops.read(query, Runs.start(query, SKEWED, JoinOptions.DEFAULT)));
    RoundLoad load = run.report().loads().get(0);
    assertThat(load.tuples().length()).isEqualTo(JoinOptions.MAX_SERVERS);
    assertThat(load.bytes().stream().sum()).isEqualTo(8 * load.total());
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void joinsSixtyFourAtoms(Strategy strategy) {
    int[] ids = IntStream.range(0, 10).toArray();
    Batch next =
        Batch.of(
            IntColumn.of(ids), IntColumn.of(IntStream.of(ids).map(i -> (i + 5) % 10).toArray()));
    for (Family family : List.of(Family.LINE, Family.CYCLE, Family.STAR)) {
      JoinQuery query = Queries.count(family.of(64));
      for (int servers : new int[] {1, 64, 4096}) {
        JoinRun run =
            Runs.start(query, Collections.nCopies(64, next), Runs.options(strategy, servers));
        assertThat(NestedLoops.read(query, run)).containsExactly("[1E+1]");
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void sendsNothingIfAnInputIsEmpty(Strategy strategy) {
    List<Batch> tables = new ArrayList<>(SKEWED);
    tables.set(1, Batch.of(IntColumn.of(), IntColumn.of()));
    JoinQuery query = Queries.count(TRIANGLE);
    JoinRun run = Runs.start(query, tables, Runs.options(strategy, 64));
    assertThat(NestedLoops.read(query, run)).containsExactly("[0]");
    assertThat(run.report().rounds()).isEqualTo(1);
    assertThat(run.report().totalSent()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void multipliesUnconnectedParts(Strategy strategy) {
    Hypergraph parts = HypergraphParser.parse("R(a,b),S(b,c),T(d),U(e,f),V(f)");
    List<Batch> tables = Instances.of(parts, 12).zipf(1);
    JoinQuery query = Queries.rows(parts);
    assertThat(NestedLoops.read(query, Runs.start(query, tables, Runs.options(strategy, 100))))
        .isNotEmpty()
        .isEqualTo(NestedLoops.run(query, tables));
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void givesBackItsMemoryWhereverItIsCancelled(Strategy strategy) {
    JoinQuery query = Queries.rows(TRIANGLE);
    boolean finished = false;
    for (int allowed = 1; !finished; allowed += 1 + allowed / 2) {
      AtomicInteger left = new AtomicInteger(allowed);
      Execution execution =
          Runs.execution()
              .withCancellation(
                  () -> {
                    if (left.decrementAndGet() < 0) {
                      throw new MpcException("cancelled");
                    }
                  });
      try {
        NestedLoops.read(
            query, Joins.start(query, Runs.sources(SKEWED), Runs.options(strategy, 64), execution));
        finished = true;
        assertThat(allowed).isGreaterThan(10);
      } catch (MpcException e) {
        assertThat(e).hasMessage("cancelled");
      }
      assertThat(execution.memory().available()).isEqualTo(Long.MAX_VALUE);
    }
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void aRunThatIsClosedEarlyKeepsItsLoadsAndDoesNotPassForEnded(Strategy strategy) {
    JoinRun run = Runs.start(Queries.rows(TRIANGLE), SKEWED, Runs.options(strategy, 8));
    int first = run.next().size();
    run.close();
    assertThat(run.report().outputRows()).isEqualTo(first);
    assertThat(run.report().maxLoad()).isPositive();
    assertThatThrownBy(run::next).isInstanceOf(MpcException.class);
  }
}
