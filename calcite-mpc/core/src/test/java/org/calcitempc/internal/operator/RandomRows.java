package org.calcitempc.internal.operator;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** Random rows of every kind of column, and the means to pass them through an operator. */
final class RandomRows {
  static final Execution THREADS =
      new Execution(
          ForkJoinPool.commonPool(), 3, MemoryBudget.of(Long.MAX_VALUE), Cancellation.NEVER);

  private static final List<String> PIECES =
      List.of("", "a", "b", "\0", "abcdefg", "abcdefgh", "é", "\uE000", "\uFFFD", "\uD83D\uDE00");
  private static final double[] DOUBLES = {
    0.0, -0.0, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0x1p-20
  };

  final Random random;
  final List<Column.Kind> kinds;
  private final int distinct;
  private final double nulls;

  RandomRows(long seed, int columns) {
    random = new Random(seed * 7919);
    kinds =
        Stream.generate(() -> Column.Kind.values()[random.nextInt(Column.Kind.values().length)])
            .limit(columns)
            .toList();
    distinct = List.of(2, 10, 300, 1_000_000).get(random.nextInt(4));
    nulls = random.nextBoolean() ? 0 : 0.2;
  }

  List<List<@Nullable Object>> rows(int count) {
    return Stream.generate(() -> kinds.stream().<@Nullable Object>map(this::value).toList())
        .limit(count)
        .toList();
  }

  private @Nullable Object value(Column.Kind kind) {
    if (random.nextDouble() < nulls) {
      return null;
    }
    int n = random.nextInt(distinct) - distinct / 2;
    return switch (kind) {
      case INT -> n;
      case LONG -> n % 3 == 0 ? n : n * 0x9E3779B97F4A7C15L;
      case WIDE -> new BigDecimal(BigInteger.valueOf(n * 0x9E3779B97F4A7C15L).shiftLeft(n & 63));
      case DOUBLE -> random.nextInt(8) == 0 ? DOUBLES[random.nextInt(DOUBLES.length)] : n / 4.0;
      case TEXT ->
          Integer.toString(Math.abs(n))
              .chars()
              .mapToObj(digit -> PIECES.get(digit - '0'))
              .collect(Collectors.joining());
      case OBJECT -> BigDecimal.valueOf(n, 1);
    };
  }

  /** Returns rows in batches of random sizes, whose integers are as narrow as they can be. */
  Source source(List<Column.Kind> columns, List<List<@Nullable Object>> rows) {
    List<Batch> batches = new ArrayList<>();
    int most = random.nextBoolean() ? rows.size() * 3 : rows.size() / 5;
    for (int from = 0, to; from < rows.size(); from = to) {
      to = Math.min(rows.size(), from + random.nextInt(most + 2));
      List<Column> built = new ArrayList<>();
      for (Column.Kind kind : columns) {
        ColumnBuilder column =
            new ColumnBuilder(kind == Column.Kind.LONG ? Column.Kind.INT : kind, 0);
        rows.subList(from, to).forEach(row -> column.add(row.get(built.size())));
        built.add(column.build());
      }
      batches.add(new Batch(built, to - from));
    }
    return Source.of(columns, () -> BatchStream.of(batches));
  }

  Source source(List<List<@Nullable Object>> rows) {
    return source(kinds, rows);
  }

  /** Returns a source's rows, in the form of {@link #canonical}. */
  static List<List<@Nullable Object>> read(Source source) {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    try (BatchStream stream = source.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        for (int i = 0; i < batch.size(); i++) {
          int row = i;
          rows.add(batch.columns().stream().<@Nullable Object>map(c -> c.get(row)).toList());
        }
      }
    }
    return canonical(rows);
  }

  /** Returns rows in which values that SQL takes for equal are equal objects. */
  static List<List<@Nullable Object>> canonical(List<List<@Nullable Object>> rows) {
    return rows.stream()
        .map(row -> row.stream().<@Nullable Object>map(RandomRows::canonical).toList())
        .toList();
  }

  private static @Nullable Object canonical(@Nullable Object value) {
    if (value instanceof Double number) {
      return number + 0.0;
    }
    return value instanceof Number ? new BigDecimal(value.toString()).stripTrailingZeros() : value;
  }

  /** Returns the order of canonical rows. */
  @SuppressWarnings("unchecked") // The values of a column are of one class.
  static Comparator<List<@Nullable Object>> order(List<SortKey> keys) {
    Comparator<List<@Nullable Object>> order = (a, b) -> 0;
    for (SortKey key : keys) {
      Comparator<Object> ascending = (a, b) -> ((Comparable<Object>) a).compareTo(b);
      Comparator<Object> values = key.descending() ? ascending.reversed() : ascending;
      Comparator<@Nullable Object> all =
          key.nullsFirst() ? Comparator.nullsFirst(values) : Comparator.nullsLast(values);
      order = order.thenComparing((a, b) -> all.compare(a.get(key.column()), b.get(key.column())));
    }
    return order;
  }

  SortKey key(int column) {
    return new SortKey(column, random.nextBoolean(), random.nextBoolean());
  }
}
