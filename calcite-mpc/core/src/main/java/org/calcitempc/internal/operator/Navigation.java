package org.calcitempc.internal.operator;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.calcitempc.internal.page.StoredColumn;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.IntColumn;

/** The window functions that give the value of another row. */
public final class Navigation extends WindowFunction {
  private static final int NO_ROW = -1;

  private final int value;
  private final boolean ignoreNulls;
  private final OptionalInt fallback;
  private final BiFunction<Partitions, Candidates, IntUnaryOperator> target;

  private Navigation(
      int value,
      boolean ignoreNulls,
      OptionalInt fallback,
      BiFunction<Partitions, Candidates, IntUnaryOperator> target) {
    this.value = value;
    this.ignoreNulls = ignoreNulls;
    this.fallback = fallback;
    this.target = target;
  }

  /**
   * Returns LEAD or LAG. An offset of NULL gives NULL.
   *
   * @param fallback the value where the partition has no such row
   */
  public static Navigation shift(
      int value, int offset, boolean lead, OptionalInt fallback, boolean ignoreNulls) {
    return new Navigation(
        value,
        ignoreNulls,
        fallback,
        (rows, candidates) -> {
          Column offsets = rows.column(offset);
          Spans bounds = rows.bounds();
          return row -> {
            if (offsets.isNull(row)) {
              return NO_ROW - 1;
            }
            long size = bounds.ends()[row];
            int position = rows.position(row);
            long steps = Math.max(-size, Math.min(size, Column.integer(offsets, row)));
            steps = lead ? steps : -steps;
            long rank =
                steps > 0
                    ? candidates.before(position + 1) + steps - 1
                    : candidates.before(position) + steps;
            return steps == 0 ? position : candidates.within(rank, bounds, row);
          };
        });
  }

  /** Returns FIRST_VALUE. */
  public static Navigation first(int value, Frame frame, boolean ignoreNulls) {
    return inFrame(value, frame, ignoreNulls, (rows, row, from, to) -> from);
  }

  /** Returns LAST_VALUE. */
  public static Navigation last(int value, Frame frame, boolean ignoreNulls) {
    return inFrame(value, frame, ignoreNulls, (rows, row, from, to) -> to - 1);
  }

  /** Returns NTH_VALUE. */
  public static Navigation nth(int value, int n, Frame frame, boolean ignoreNulls) {
    return inFrame(
        value,
        frame,
        ignoreNulls,
        (rows, row, from, to) ->
            from + Partitions.count(rows.column(n), row, "The position of NTH_VALUE", 1) - 1);
  }

  private static Navigation inFrame(int value, Frame frame, boolean ignoreNulls, Choice choice) {
    return new Navigation(
        value,
        ignoreNulls,
        OptionalInt.empty(),
        (rows, candidates) -> {
          Spans spans = rows.spans(frame);
          return row -> {
            int from = candidates.before(spans.starts()[row]);
            int to = candidates.before(spans.ends()[row]);
            return candidates.within(choice.rank(rows, row, from, to), spans, row);
          };
        });
  }

  @Override
  Column evaluate(Partitions rows) {
    Column values = rows.column(value);
    return evaluate(
        rows, ignoreNulls ? Candidates.of(values) : Candidates.ALL, values::selectOrNull);
  }

  private Column evaluate(
      Partitions rows, Candidates candidates, Function<int[], Column> valuesAt) {
    int[] targets = new int[rows.size()];
    Arrays.setAll(targets, target.apply(rows, candidates));
    Column found = valuesAt.apply(targets);
    if (fallback.isEmpty()) {
      return found;
    }
    Arrays.setAll(targets, row -> targets[row] == NO_ROW ? targets.length + row : row);
    return ColumnBuilder.concat(List.of(found, rows.column(fallback.getAsInt()))).select(targets);
  }

  @Override
  Function<Partitions, Column> over(StoredPartition partition) {
    StoredColumn values = partition.column(value);
    Candidates candidates = ignoreNulls ? Candidates.of(values, partition) : Candidates.ALL;
    return rows -> evaluate(rows, candidates, values::selectOrNull);
  }

  /** Picks one of a frame's candidates, which have the ranks from one number up to another. */
  private interface Choice {
    long rank(Partitions rows, int row, int from, int to);
  }

  /**
   * The rows that count: all, or those whose value is not NULL.
   *
   * @param counts how many there are before a position
   * @param positions where the one of a rank is
   */
  private record Candidates(IntUnaryOperator counts, IntUnaryOperator positions) {
    static final Candidates ALL =
        new Candidates(IntUnaryOperator.identity(), IntUnaryOperator.identity());

    static Candidates of(Column values) {
      if (!values.hasNulls()) {
        return ALL;
      }
      int[] counts = FrameAggregate.valuesBefore(values);
      int[] rows = notNull(values).toArray();
      return new Candidates(position -> counts[position], rank -> rows[rank]);
    }

    static Candidates of(StoredColumn values, StoredPartition partition) {
      StoredColumn.Writer counts = partition.writer(Column.Kind.INT);
      StoredColumn.Writer positions = partition.writer(Column.Kind.INT);
      counts.add(IntColumn.of(0));
      int total = 0;
      for (int number = 0; number < values.pages(); number++) {
        partition.cancellation().check();
        StoredColumn.Page page = values.page(number);
        int[] own = FrameAggregate.valuesBefore(page.values());
        int earlier = total;
        counts.add(IntColumn.of(IntStream.of(own).skip(1).map(n -> earlier + n).toArray()));
        positions.add(
            IntColumn.of(notNull(page.values()).map(row -> page.first() + row).toArray()));
        total += own[own.length - 1];
      }
      return new Candidates(partition.keep(counts)::intAt, partition.keep(positions)::intAt);
    }

    private static IntStream notNull(Column values) {
      return IntStream.range(0, values.size()).filter(row -> !values.isNull(row));
    }

    int before(int position) {
      return counts.applyAsInt(position);
    }

    /** Returns the candidate of a given rank, if it is in a row's span. */
    int within(long rank, Spans spans, int row) {
      if (rank < before(spans.starts()[row]) || rank >= before(spans.ends()[row])) {
        return NO_ROW;
      }
      return positions.applyAsInt((int) rank);
    }
  }
}
