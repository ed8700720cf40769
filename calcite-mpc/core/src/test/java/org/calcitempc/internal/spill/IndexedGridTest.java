package org.calcitempc.internal.spill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cyclic joins of edges, searched from stored tries, against the same joins in memory. */
class IndexedGridTest {
  private static final long BUDGET = 256 << 10;
  private static final int EDGES = 40_000;

  @TempDir Path directory;

  private static Batch graph(int seed, int vertices, int least, Column.Kind kind) {
    Random random = new Random(seed);
    List<Long> edges =
        random.longs(EDGES, 0, (long) vertices * vertices).distinct().boxed().toList();
    return Batch.of(
        Fixtures.column(kind, edges.size(), row -> least + edges.get(row) / vertices),
        Fixtures.column(kind, edges.size(), row -> least + edges.get(row) % vertices));
  }

  private JoinReport check(JoinQuery query, Batch... tables) {
    JoinRun run =
        Joins.start(
            query,
            Fixtures.streamed(List.of(tables)),
            Fixtures.options(directory),
            Fixtures.execution(BUDGET, 2));
    assertThat(NestedLoops.read(query, run))
        .isNotEmpty()
        .isEqualTo(Fixtures.inMemory(query, List.of(tables)));
    return run.report();
  }

  private static JoinQuery triangles(Output output) {
    return Fixtures.query(
        output, Fixtures.atom(0, 0, 1), Fixtures.atom(0, 1, 2), Fixtures.atom(0, 0, 2));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1_001, Integer.MIN_VALUE, Integer.MAX_VALUE - 2_999})
  void everyOutputHasItsValuesBack(int least) {
    ColumnRef a = new ColumnRef(0, 0);
    ColumnRef b = new ColumnRef(1, 0);
    ColumnRef c = new ColumnRef(2, 1);
    List<Output.Aggregate> calls =
        List.of(
            Output.Aggregate.COUNT_ALL,
            new Output.Aggregate(Output.Function.SUM, c),
            new Output.Aggregate(Output.Function.MIN, b));
    Batch edges = graph(least, 3_000, least, least < 0 ? Column.Kind.LONG : Column.Kind.INT);
    for (Output output :
        List.of(
            Fixtures.COUNT,
            new Output.Rows(List.of(a, b, c)),
            new Output.Groups(List.of(a), calls),
            new Output.Groups(List.of(c, b), calls))) {
      assertThat(check(triangles(output), edges).choice().reason()).contains("tries fit");
    }
  }

  @Test
  void aSelfJoinWritesEachEdgeInOneBucketAndOneTrie() {
    Batch edges = graph(1, 2_000, 0, Column.Kind.INT);
    JoinReport report = check(Fixtures.TRIANGLES, edges);
    assertThat(report.servers()).isLessThanOrEqualTo(36);
    assertThat((double) report.maxLoad()).isCloseTo(report.predictedLoad(), withinPercentage(25));
    assertThat(report.spill().bytesWritten()).isLessThan(2 * edges.bytes());
  }

  @Test
  void atomsOfOtherRangesAndOfOneColumnJoin() {
    Batch marked = Batch.of(Fixtures.ints(2_000, row -> row * 3 % 1_700));
    Atom once = new Atom("once", 2, List.of(new Atom.Key(0, 3)), false, Atom.Multiplicity.SET);
    JoinQuery squares =
        Fixtures.query(
            Fixtures.COUNT,
            Fixtures.atom(0, 0, 1),
            Fixtures.atom(1, 2, 1),
            Fixtures.atom(0, 2, 3),
            Fixtures.atom(1, 3, 0),
            Fixtures.atom(2, 0),
            once);
    JoinReport report =
        check(
            squares,
            graph(2, 2_000, 0, Column.Kind.INT),
            graph(3, 2_000, 700, Column.Kind.LONG),
            marked);
    assertThat(report.choice().reason()).contains("tries fit");
  }

  /** A trie with a much repeated edge needs wide weights, for which the plan has left no room. */
  @ParameterizedTest
  @CsvSource({"8,1,false", "1,254,false", "1,255,true"})
  void cellsThatProveTooBigAreDividedAndCounted(int repeated, int repeats, boolean divided) {
    Batch edges = graph(4, 2_000, 0, Column.Kind.INT);
    Batch copies =
        edges.select(IntStream.range(0, repeated * repeats).map(i -> i % repeated).toArray());
    JoinReport report =
        check(Fixtures.TRIANGLES, Batch.concat(Source.of(edges).kinds(), List.of(edges, copies)));
    assertThat(report.choice().reason()).contains("tries fit");
    assertThat(report.maxLoad() > 1.5 * report.predictedLoad()).isEqualTo(divided);
  }
}
