package org.calcitempc.internal.spill;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.calcitempc.Strategy;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.expr.Compare;
import org.calcitempc.internal.expr.Constant;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.expr.InputColumn;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What keeps rows off the disk: semijoins as they are read, and groups that need no table. */
class LessOnDiskTest {
  @TempDir Path directory;

  private JoinReport check(
      JoinQuery query, List<Batch> tables, List<Source> sources, JoinOptions options) {
    JoinRun run = Joins.start(query, sources, options, Fixtures.execution(256 << 10, 2));
    assertThat(NestedLoops.read(query, run)).isEqualTo(Fixtures.inMemory(query, tables));
    return run.report();
  }

  private static Atom few(int source, Atom.Role role, int variable) {
    Expr filter =
        new Compare(Compare.EQUAL, new InputColumn(1), new Constant(IntColumn.of(0)), false);
    return new Atom(
        "few",
        source,
        List.of(new Atom.Key(0, variable)),
        true,
        Atom.Multiplicity.BAG,
        List.of(filter),
        role,
        List.of());
  }

  @ParameterizedTest
  @EnumSource
  void onlyAnAtomThatEveryResultNeedsThinsTheOthers(Atom.Role role) {
    List<Batch> tables =
        List.of(
            Batch.of(
                Fixtures.column(
                    Column.Kind.TEXT, 40_000, row -> row % 9 == 0 ? null : "k" + row % 20_000),
                Fixtures.ints(40_000, row -> row)),
            Batch.of(Fixtures.ints(40_000, row -> row)),
            Batch.of(
                Fixtures.column(Column.Kind.TEXT, 20_000, row -> "k" + row),
                Fixtures.ints(20_000, row -> row % 50)));
    JoinQuery query =
        Fixtures.query(
            new Output.Rows(List.of(new ColumnRef(1, 0))),
            Fixtures.atom(0, 0, 1),
            Fixtures.atom(1, 1),
            few(2, role, 0));
    List<Long> sizes =
        check(query, tables, Fixtures.streamed(tables), Fixtures.options(directory)).sizes();
    boolean needed = role == Atom.Role.REQUIRED || role == Atom.Role.SEMI;
    assertThat(sizes.get(0)).isBetween(needed ? 700L : 35_000L, needed ? 2_000L : 40_000L);
    assertThat(sizes.get(1)).isBetween(needed ? 700L : 35_000L, needed ? 4_000L : 40_000L);

    JoinOptions forced = Fixtures.options(Strategy.AUTO, OptionalInt.of(8), directory);
    assertThat(check(query, tables, Fixtures.streamed(tables), forced).sizes().get(1))
        .isEqualTo(40_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 5_000})
  void groupsOfASortedKeyAreHandedOnAsTheyEnd(int run) {
    int size = 300_000;
    Batch facts =
        Batch.of(Fixtures.ints(size, row -> row / run * run), Fixtures.ints(size, row -> row % 7));
    Output sums =
        new Output.Groups(
            List.of(new ColumnRef(0, 0)),
            List.of(
                Output.Aggregate.COUNT_ALL,
                new Output.Aggregate(Output.Function.SUM, new ColumnRef(0, 1))));
    JoinQuery query =
        Fixtures.query(sums, new Atom("facts", 0, List.of(), true, Atom.Multiplicity.BAG));
    Execution execution = Fixtures.execution(1 << 20, 2);
    JoinRun join =
        Joins.start(query, List.of(Source.of(facts)), Fixtures.options(directory), execution);
    BitSet seen = new BitSet();
    Batches.forEach(
        join,
        batch -> {
          // As a sort above the join would.
          execution.memory().tryReserve(execution.memory().available());
          for (int row = 0; row < batch.size(); row++) {
            int key = (int) Column.integer(batch.column(0), row);
            assertThat(
                    new long[] {
                      seen.get(key) ? 1 : 0,
                      Column.integer(batch.column(1), row),
                      Column.integer(batch.column(2), row)
                    })
                .isEqualTo(
                    new long[] {0, run, IntStream.range(key, key + run).map(i -> i % 7).sum()});
            seen.set(key);
          }
        });
    assertThat(seen.cardinality()).isEqualTo(size / run);
    assertThat(join.report().spill().bytesWritten()).isZero();
  }

  @Test
  void bytesAreThoseOfTheValuesInMemoryAndOnDisk() {
    int size = 20_000;
    List<Batch> tables =
        List.of(
            Batch.of(
                Fixtures.column(Column.Kind.LONG, size, row -> (long) row),
                Fixtures.column(Column.Kind.TEXT, size, row -> row % 2 == 0 ? null : "née")),
            Batch.of(
                Fixtures.ints(size, row -> row),
                Fixtures.column(Column.Kind.DOUBLE, size, row -> row / 2.0)));
    JoinQuery query =
        Fixtures.query(
            new Output.Rows(List.of(new ColumnRef(0, 1), new ColumnRef(1, 1))),
            Fixtures.atom(0, 0),
            Fixtures.atom(1, 0));
    JoinOptions options = Fixtures.options(Strategy.HYPERCUBE, OptionalInt.of(64), directory);
    JoinReport disk = check(query, tables, Fixtures.streamed(tables), options);
    JoinRun memory = Joins.start(query, Fixtures.streamed(tables), options, Execution.inline());
    NestedLoops.read(query, memory);
    assertThat(disk.spill().bytesWritten()).isPositive();
    for (JoinReport report : List.of(disk, memory.report())) {
      assertThat(report.loads().get(0).bytes().stream().sum())
          .isEqualTo(size * (8 + 4 + 4 / 2 + 4 + 8));
    }
  }
}
