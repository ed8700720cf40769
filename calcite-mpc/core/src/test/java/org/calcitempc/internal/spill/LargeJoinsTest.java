package org.calcitempc.internal.spill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.internal.spill.Fixtures.COUNT;
import static org.calcitempc.internal.spill.Fixtures.TRIANGLES;
import static org.calcitempc.internal.spill.Fixtures.atom;
import static org.calcitempc.internal.spill.Fixtures.column;
import static org.calcitempc.internal.spill.Fixtures.ints;
import static org.calcitempc.internal.spill.Fixtures.query;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.IntFunction;
import org.calcitempc.Strategy;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.engine.Joins;
import org.calcitempc.internal.expr.Exprs;
import org.calcitempc.internal.generate.Graphs;
import org.calcitempc.internal.join.NestedLoops;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.ColumnRef;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.query.Residual;
import org.calcitempc.internal.query.Variable;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Joins that are many times their budget go to disk by themselves, and give the same rows. */
class LargeJoinsTest {
  private static final long BUDGET = 256 << 10;

  @TempDir Path directory;

  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void trianglesOfASkewedGraph(Strategy strategy) {
    List<Batch> edges = List.of(Graphs.skewed(4_000, 20_000, 0.8, 1));
    JoinReport report =
        check(TRIANGLES, edges, Fixtures.options(strategy, OptionalInt.empty(), directory), BUDGET);
    assertThat(report.servers()).isGreaterThan(4);
    assertThat(report.sizes()).containsOnly(20_000L);
    assertThat(report.loads()).hasSize(report.rounds());
    assertThat(report.totalSent()).isGreaterThanOrEqualTo(60_000);
    if (strategy != Strategy.AUTO) {
      assertThat(report.strategy()).isEqualTo(strategy);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 1_000})
  void aGivenNumberOfServersIsKept(int servers) {
    JoinOptions options = Fixtures.options(Strategy.HYPERCUBE, OptionalInt.of(servers), directory);
    List<Batch> edges = List.of(Graphs.skewed(2_000, 10_000, 0.5, 1));
    assertThat(check(TRIANGLES, edges, options, Allotment.MINIMUM).servers()).isEqualTo(servers);
  }

  /** The budget runs out at another point each time: reading, encoding, indexing or grouping. */
  @Test
  void theSwitchLosesNoRowWhereverItComes() {
    List<Batch> tables = List.of(pairs(6_000, 3_000), pairs(5_000, 3_000));
    JoinQuery query = query(countBy(ref(0, 0), ref(1, 1)), atom(0, 0, 1), atom(1, 1, 2));
    for (long budget = Allotment.MINIMUM; budget < 1 << 19; budget += budget / 2) {
      check(query, tables, Fixtures.options(directory), budget);
    }
  }

  @Test
  void textKeysAndPayloadsComeBackAsTheyWere() {
    List<Object> odd =
        Arrays.asList(
            null,
            "",
            "naïve",
            "日本語 \uD83D\uDE00 \uD83D",
            "long".repeat(700),
            true,
            false,
            new BigDecimal("-1.50"),
            new BigDecimal("1E+3"),
            new BigDecimal("123456789012345678901234567890.000"),
            LocalDate.EPOCH);
    Batch left =
        Batch.of(
            column(Column.Kind.OBJECT, 9_000, row -> "key" + random.nextInt(7_000)),
            column(Column.Kind.OBJECT, 9_000, row -> odd.get(row % odd.size())));
    Batch right =
        Batch.of(
            column(Column.Kind.OBJECT, 9_000, row -> row % 50 == 0 ? null : "key" + row),
            column(Column.Kind.DOUBLE, 9_000, row -> row % 7 == 0 ? null : -1.0 * (row % 5)),
            column(Column.Kind.LONG, 9_000, row -> row % 300 == 0 ? null : Long.MIN_VALUE + row));
    Output rows = new Output.Rows(List.of(ref(0, 0), ref(0, 1), ref(1, 1), ref(1, 2)));
    check(query(rows, atom(0, 0), atom(1, 0)), List.of(left, right));
  }

  @Test
  void groupsThatOutgrowTheirInput() {
    Output.Groups groups =
        new Output.Groups(
            List.of(ref(0, 1), ref(1, 1)),
            List.of(
                Output.Aggregate.COUNT_ALL,
                new Output.Aggregate(Output.Function.SUM, ref(0, 0)),
                new Output.Aggregate(Output.Function.MAX, ref(1, 0))));
    Batch table = Batch.of(ints(1_000, row -> row % 20), ints(1_000, row -> random.nextInt(250)));
    assertThat(check(query(groups, atom(0, 0), atom(0, 0)), List.of(table)).outputRows())
        .isGreaterThan(25_000);
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void oneKeyInEveryRow(Strategy strategy) {
    Batch same = Batch.of(ints(20_000, row -> 7), ints(20_000, row -> 7));
    Atom exists = new Atom("S", 0, atom(0, 0).keys(), true, Atom.Multiplicity.SET);
    JoinOptions options = Fixtures.options(strategy, OptionalInt.empty(), directory);
    JoinReport report =
        check(query(COUNT, atom(0, 0, 1), atom(0, 1), exists), List.of(same), options, BUDGET);
    assertThat(report.sizes()).containsOnly(20_000L);
    assertThat(report.totalSent()).isLessThan(1_000);
  }

  @ParameterizedTest
  @EnumSource(names = {"HYPERCUBE", "ONE_ROUND"})
  void aHeavyKeyWhoseRowsDiffer(Strategy strategy) {
    Batch table = Batch.of(ints(10_000, row -> row % 4 == 0 ? row : 7), ints(10_000, row -> row));
    List<Output.Aggregate> sums =
        List.of(
            new Output.Aggregate(Output.Function.SUM, ref(0, 1)),
            new Output.Aggregate(Output.Function.SUM, ref(1, 1)));
    JoinQuery query = query(new Output.Groups(List.of(), sums), atom(0, 0), atom(0, 0));
    JoinOptions options = Fixtures.options(strategy, OptionalInt.empty(), directory);
    JoinReport report = check(query, List.of(table), options, BUDGET);
    assertThat(report.heavy().get(0).top().get(0).value()).isEqualTo("7");
  }

  /** Equal decimals may be merged for groups, but rows must keep their scale. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void repeatedKeysThatAreNullOrEqualButNotAlike(boolean grouped) {
    IntFunction<Object> decimal =
        row -> row % 90 == 0 ? null : BigDecimal.valueOf(row % 90).setScale(row % 7);
    Batch many = Batch.of(column(Column.Kind.OBJECT, 8_000, decimal));
    Batch few = Batch.of(column(Column.Kind.OBJECT, 40, decimal));
    JoinQuery query =
        new JoinQuery(
            List.of(new Variable("x", true)),
            List.of(atom(0, 0), atom(1, 0)),
            List.of(),
            List.of(),
            grouped ? countBy(ref(0, 0)) : new Output.Rows(List.of(ref(0, 0))));
    // On one server, the long table would be joined a part at a time, in memory.
    JoinOptions options = Fixtures.options(Strategy.HYPERCUBE, OptionalInt.empty(), directory);
    JoinReport report = check(query, List.of(many, few), options, BUDGET);
    assertThat(report.totalSent() < 8_000).isEqualTo(grouped);
  }

  /** No key cuts the second atom: most of its rows have one, and a condition tells them apart. */
  @ParameterizedTest
  @EnumSource(names = {"OPTIONAL", "SEMI", "NEGATED"})
  void aDependentAtomWhoseHeavyKeyDoesNotFit(Atom.Role role) {
    Batch few = Batch.of(ints(300, row -> row % 30), ints(300, row -> row * 150));
    Batch many = Batch.of(ints(40_000, row -> row % 9 == 0 ? row : 7), ints(40_000, row -> row));
    Residual near =
        Exprs.residual(List.of(ref(0, 1), ref(1, 1)), v -> Math.abs((int) v[0] - (int) v[1]) < 900);
    Atom partner = dependent(atom(1, 0), role, near);
    Output output = countBy(ref(0, 1), ref(role == Atom.Role.OPTIONAL ? 1 : 0, 1));
    check(query(output, atom(0, 0), partner), List.of(few, many));
  }

  @ParameterizedTest
  @EnumSource(names = "OFF", mode = EnumSource.Mode.EXCLUDE)
  void aChainOfOptionalAtomsThatEachExceedTheBudget(Strategy strategy) {
    List<Batch> tables =
        List.of(pairs(20_000, 20_000), pairs(20_000, 20_000), pairs(30_000, 20_000));
    JoinQuery query =
        query(
            new Output.Rows(List.of(ref(0, 0), ref(1, 1), ref(2, 1))),
            atom(0, 0, 1),
            dependent(atom(1, 1, 2), Atom.Role.OPTIONAL),
            dependent(atom(2, 2), Atom.Role.OPTIONAL));
    check(query, tables, Fixtures.options(strategy, OptionalInt.empty(), directory), BUDGET);
  }

  /** Equal rows are merged first: into a count if they are optional, and else into one. */
  @ParameterizedTest
  @EnumSource(names = {"OPTIONAL", "SEMI", "NEGATED"})
  void aDependentAtomOfFewKeys(Atom.Role role) {
    List<Batch> tables = List.of(pairs(500, 100), pairs(80_000, 50));
    JoinQuery query = query(countBy(ref(0, 0)), atom(0, 0), dependent(atom(1, 0), role));
    assertThat(check(query, tables).totalSent()).isLessThan(3_000);
  }

  @Test
  void anOptionalSetThatMatchesOnAConditionAlone() {
    Batch many = Batch.of(ints(60_000, row -> row % 30_000));
    Residual below =
        Exprs.residual(List.of(ref(0, 0), ref(1, 0)), v -> (int) v[1] < (int) v[0] - 9);
    Atom set =
        new Atom(
            "S",
            1,
            atom(1, 1).keys(),
            true,
            Atom.Multiplicity.SET,
            List.of(),
            Atom.Role.OPTIONAL,
            List.of(below));
    check(query(countBy(ref(0, 0)), atom(0, 0), set), List.of(pairs(8, 40), many));
  }

  @Test
  void groupsOfOneAtomWithTextKeysAndSumsBeyondALong() {
    Batch table =
        Batch.of(
            column(Column.Kind.TEXT, 30_000, row -> row % 99 == 0 ? null : "key" + row % 9_000),
            column(Column.Kind.LONG, 30_000, row -> row % 2 == 0 ? row : Long.MAX_VALUE - row));
    Output sums =
        new Output.Groups(
            List.of(ref(0, 0)),
            List.of(
                Output.Aggregate.COUNT_ALL, new Output.Aggregate(Output.Function.SUM, ref(0, 1))));
    assertThat(check(query(sums, atom(0)), List.of(table)).outputRows()).isGreaterThan(8_000);
  }

  @Test
  void aProductOfAtomsWithoutVariables() {
    List<Batch> tables = List.of(pairs(70_000, 50), pairs(3, 1_000));
    check(query(countBy(ref(0, 1), ref(1, 0)), atom(0), atom(1), atom(0)), tables);
  }

  @Test
  void aResidentTableIsNotCopiedBeforeItIsRouted() {
    Batch edges = pairs(40_000, 4_000);
    JoinQuery query = query(COUNT, atom(0, 0, 1), atom(0, 0, 1));
    try (JoinRun run =
        Joins.start(
            query,
            List.of(Source.of(edges)),
            Fixtures.options(directory),
            Fixtures.execution(BUDGET, 2))) {
      assertThat(NestedLoops.read(query, run)).isEqualTo(Fixtures.inMemory(query, List.of(edges)));
      // Both atoms go the same way, so they also share their fragments.
      assertThat(run.report().spill().bytesWritten()).isBetween(1L, edges.bytes() * 5 / 4);
    }
  }

  @Test
  void explainPlansForTheBudget() {
    List<Batch> edges = List.of(pairs(20_000, 4_000));
    Execution execution = Fixtures.execution(BUDGET, 2);
    JoinReport explained =
        Joins.explain(TRIANGLES, Fixtures.streamed(edges), Fixtures.options(directory), execution);
    assertThat(explained.choice().candidates()).hasSize(4);
    assertThat(explained.servers()).isEqualTo(check(TRIANGLES, edges).servers());
    assertThat(execution.memory().available()).isEqualTo(BUDGET);
  }

  private JoinReport check(JoinQuery query, List<Batch> tables) {
    return check(query, tables, Fixtures.options(directory), BUDGET);
  }

  private JoinReport check(JoinQuery query, List<Batch> tables, JoinOptions options, long budget) {
    Execution execution = Fixtures.execution(budget, 2);
    JoinRun run = Joins.start(query, Fixtures.streamed(tables), options, execution);
    List<String> rows = NestedLoops.read(query, run);
    List<String> expected = Fixtures.inMemory(query, tables);
    assertThat(rows.size()).isEqualTo(expected.size());
    assertThat(rows.equals(expected)).as("the same rows under %d bytes", budget).isTrue();
    assertThat(run.report().spill().bytesWritten()).isPositive();
    assertThat(execution.memory().available()).isEqualTo(budget);
    assertThat(directory).isEmptyDirectory();
    return run.report();
  }

  private Batch pairs(int rows, int domain) {
    return Batch.of(
        ints(rows, row -> random.nextInt(domain)), ints(rows, row -> random.nextInt(domain)));
  }

  private static Atom dependent(Atom atom, Atom.Role role, Residual... conditions) {
    return new Atom(
        atom.name(),
        atom.source(),
        atom.keys(),
        true,
        atom.multiplicity(),
        List.of(),
        role,
        List.of(conditions));
  }

  private static Output countBy(ColumnRef... keys) {
    return new Output.Groups(List.of(keys), List.of(Output.Aggregate.COUNT_ALL));
  }

  private static ColumnRef ref(int atom, int column) {
    return new ColumnRef(atom, column);
  }
}
