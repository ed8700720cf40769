package org.calcitempc.internal.operator;

import static java.util.Objects.requireNonNull;
import static org.calcitempc.internal.operator.RandomRows.THREADS;
import static org.calcitempc.internal.operator.RandomRows.canonical;
import static org.calcitempc.internal.operator.RandomRows.read;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class OperatorsTest {
  private static final List<Column.Kind> INTS = List.of(Column.Kind.INT);

  /** Mostly small inputs, and some that are cut into morsels. */
  private static int size(RandomRows data, int seed) {
    return seed % 29 == 0 ? 20_000 : data.random.nextInt(300);
  }

  @Test
  void sortAndTopKAgreeWithAStableSort() {
    for (int seed = 0; seed < 180; seed++) {
      RandomRows data = new RandomRows(seed, 3);
      List<List<@Nullable Object>> rows = data.rows(size(data, seed));
      List<SortKey> keys = IntStream.rangeClosed(0, seed % 3).mapToObj(data::key).toList();
      List<List<@Nullable Object>> sorted =
          canonical(rows).stream().sorted(RandomRows.order(keys)).toList();
      Source input = data.source(rows);
      assertEquals(sorted, read(new Sort(input, keys, THREADS)), "seed " + seed);
      int skip = data.random.nextInt(30);
      int fetch = data.random.nextInt(100);
      assertEquals(
          sorted.stream().skip(skip).limit(fetch).toList(),
          read(new Limit(new TopK(input, keys, skip + fetch, THREADS), skip, fetch, THREADS)),
          "seed " + seed);
    }
  }

  @Test
  void setOperationsCountRows() {
    for (int seed = 0; seed < 80; seed++) {
      RandomRows data = new RandomRows(seed, 1 + seed % 2);
      List<List<@Nullable Object>> left = data.rows(size(data, seed));
      List<List<@Nullable Object>> right = data.rows(size(data, seed));
      for (SetOperation.Mode mode : SetOperation.Mode.values()) {
        Map<Object, Long> others = counts(canonical(right));
        Map<Object, Long> expected = counts(canonical(left));
        expected.replaceAll((row, count) -> copies(mode, count, others.getOrDefault(row, 0L)));
        expected.values().removeIf(count -> count <= 0);
        Source result = new SetOperation(mode, data.source(left), data.source(right), THREADS);
        assertEquals(expected, counts(read(result)), mode + ", seed " + seed);
      }
      Source both = new UnionAll(List.of(data.source(left), data.source(right)), THREADS);
      assertEquals(
          Stream.concat(canonical(left).stream(), canonical(right).stream()).distinct().toList(),
          read(SetOperation.distinct(both, THREADS)),
          "seed " + seed);
    }
  }

  private static long copies(SetOperation.Mode mode, long left, long right) {
    return switch (mode) {
      case INTERSECT -> Math.min(1, right);
      case INTERSECT_ALL -> Math.min(left, right);
      case EXCEPT -> 1 - right;
      case EXCEPT_ALL -> left - right;
    };
  }

  private static Map<Object, Long> counts(List<List<@Nullable Object>> rows) {
    Map<Object, Long> counts = new HashMap<>();
    rows.forEach(row -> counts.merge(row, 1L, Long::sum));
    return counts;
  }

  private static Expr function(IntUnaryOperator function) {
    return (input, rows) ->
        IntColumn.of(
            IntStream.of(rows.toArray())
                .map(row -> function.applyAsInt((int) Column.integer(input.column(0), row)))
                .toArray());
  }

  private static Source map(
      Source input, @Nullable Expr condition, IntUnaryOperator function, Execution execution) {
    Calc.Program program = new Calc.Program(condition, List.of(Calc.Field.of(function(function))));
    return new Calc(input, program, INTS, execution);
  }

  private static Source range(int size) {
    return Source.of(Batch.of(IntColumn.of(IntStream.range(0, size).toArray())));
  }

  private static List<Integer> integers(Source source) {
    return read(source).stream()
        .map(row -> ((BigDecimal) requireNonNull(row.get(0))).intValue())
        .toList();
  }

  @Test
  void aProjectionKeepsTheOrderAndSeesOnlyRowsThatPass() {
    assertEquals(
        IntStream.range(0, 100_000).filter(n -> n % 7 > 0).mapToObj(n -> n / (n % 7)).toList(),
        integers(
            map(range(100_000), function(n -> Math.min(1, n % 7)), n -> n / (n % 7), THREADS)));
  }

  @Test
  void aLimitLeavesMostOfItsInputAlone() {
    AtomicInteger computed = new AtomicInteger();
    Source counted = map(range(1_000_000), null, n -> computed.getAndIncrement(), THREADS);
    assertEquals(List.of(2, 3, 4), integers(new Limit(counted, 2, 3, THREADS)));
    assertEquals(Morsels.ROWS, computed.get());
  }

  @Test
  void pickedAndSharedColumnsAreNotCopied() {
    Column column = IntColumn.of(new int[100_000]);
    AtomicInteger opened = new AtomicInteger();
    Source table =
        Source.of(
            INTS,
            () -> {
              opened.incrementAndGet();
              return BatchStream.of(List.of(Batch.of(column)));
            });
    Calc.Program pick = new Calc.Program(null, List.of(Calc.Field.of(0)));
    Source shared = new SharedResult(new Calc(table, pick, INTS, THREADS), THREADS);
    for (int reader = 0; reader < 2; reader++) {
      assertSame(column, requireNonNull(shared.open().next()).column(0));
    }
    assertEquals(1, opened.get());
  }

  private static Source recursion(boolean all, IntUnaryOperator next, Execution execution) {
    WorkTable table = new WorkTable(INTS);
    Source step = map(table, null, next, execution);
    return new Recursion(range(2), step, table, all, Long.MAX_VALUE, execution);
  }

  @Test
  void aRecursionTakesEachRowThroughOneStep() {
    AtomicInteger stepped = new AtomicInteger();
    IntUnaryOperator round =
        n -> {
          stepped.incrementAndGet();
          return (n + 2) % 1000;
        };
    assertEquals(
        IntStream.range(0, 1000).boxed().toList(), integers(recursion(false, round, THREADS)));
    assertEquals(1000, stepped.get());
    assertEquals(
        List.of(0, 1, 1, 0, 0),
        integers(new Limit(recursion(true, n -> 1 - n, THREADS), 0, 5, THREADS)));
  }

  /** Returns operators that never end, as their input does not. */
  private static List<Source> endless(Execution execution) {
    AtomicInteger next = new AtomicInteger();
    Source input =
        Source.of(
            INTS,
            () ->
                () ->
                    Batch.of(
                        IntColumn.of(
                            IntStream.generate(next::getAndIncrement).limit(1000).toArray())));
    List<SortKey> keys = List.of(new SortKey(0, false, false));
    return List.of(
        new Sort(input, keys, execution),
        new Window(input, List.of(), keys, List.of(Ranking.RANK), INTS, execution),
        new SetOperation(SetOperation.Mode.INTERSECT, range(1), input, execution),
        new SharedResult(input, execution),
        recursion(false, n -> n + 2, execution));
  }

  @Test
  void everyOperatorCanBeCancelled() {
    AtomicInteger checks = new AtomicInteger();
    Execution execution =
        THREADS.withCancellation(
            () -> {
              if (checks.incrementAndGet() > 100) {
                throw new MpcException("cancelled");
              }
            });
    for (Source operator : endless(execution)) {
      checks.set(0);
      assertEquals(
          "cancelled", assertThrows(MpcException.class, () -> read(operator)).getMessage());
    }
  }
}
