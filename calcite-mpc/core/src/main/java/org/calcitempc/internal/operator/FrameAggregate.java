package org.calcitempc.internal.operator;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.OptionalInt;
import java.util.function.Function;
import org.calcitempc.internal.query.Output;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.WideColumn;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate of each row's frame. Counts and exact sums are differences of running totals, and
 * the others are a {@link FrameFold}, so the size of a frame hardly matters.
 */
public final class FrameAggregate extends WindowFunction {
  private final Output.Function function;
  private final OptionalInt argument;
  private final Frame frame;

  /**
   * Creates an aggregate, whose result is as that of a join's.
   *
   * @param argument empty for {@code COUNT(*)}
   */
  public FrameAggregate(Output.Function function, OptionalInt argument, Frame frame) {
    this.function = function;
    this.argument = argument;
    this.frame = frame;
  }

  /** Returns, for each position and the end, how many rows before it are not NULL. */
  static int[] valuesBefore(Column column) {
    int[] counts = new int[column.size() + 1];
    for (int row = 0; row < column.size(); row++) {
      counts[row + 1] = counts[row] + (column.isNull(row) ? 0 : 1);
    }
    return counts;
  }

  @Override
  Column evaluate(Partitions rows) {
    Spans spans = rows.spans(frame);
    if (argument.isEmpty()) {
      return IntColumn.of(counts(spans, null));
    }
    return of(function, rows.column(argument.getAsInt()), spans, rows.cancellation());
  }

  @Override
  Function<Partitions, Column> over(StoredPartition partition) {
    if (argument.isEmpty()) {
      return this::evaluate;
    }
    StoredFold fold = new StoredFold(function, partition.column(argument.getAsInt()), partition);
    return rows -> fold.of(rows.spans(frame));
  }

  /** Returns the aggregate of each of some spans of a column. */
  static Column of(
      Output.Function function, Column values, Spans spans, Cancellation cancellation) {
    if (function == Output.Function.MIN || function == Output.Function.MAX) {
      return extremes(function == Output.Function.MIN ? 1 : -1, values, spans, cancellation);
    }
    int[] counts = counts(spans, values.hasNulls() ? valuesBefore(values) : null);
    if (function == Output.Function.COUNT) {
      return IntColumn.of(counts);
    }
    BitSet empty = new BitSet(0);
    for (int row = 0; row < counts.length; row++) {
      if (counts[row] == 0) {
        empty.set(row);
      }
    }
    if (values instanceof DoubleColumn doubles) {
      return sumsOfDoubles(doubles.values(), spans, empty, cancellation);
    }
    return values.kind().isIntegral()
        ? sumsOfIntegers(values, spans, empty)
        : sumsOfDecimals(values, spans, empty, cancellation);
  }

  private static int[] counts(Spans spans, int @Nullable [] before) {
    int[] counts = new int[spans.size()];
    for (int row = 0; row < counts.length; row++) {
      int from = spans.starts()[row];
      int to = spans.ends()[row];
      counts[row] = Math.max(0, before == null ? to - from : before[to] - before[from]);
    }
    return counts;
  }

  private static Column extremes(int sign, Column values, Spans spans, Cancellation cancellation) {
    long[] best =
        new FrameFold(
                values.size(),
                -1,
                row -> values.isNull(row) ? -1 : row,
                (a, b) ->
                    a < 0 || (b >= 0 && sign * values.compare((int) b, values, (int) a) < 0)
                        ? b
                        : a,
                cancellation)
            .of(spans);
    int[] rows = new int[best.length];
    Arrays.setAll(rows, row -> (int) best[row]);
    return values.selectOrNull(rows);
  }

  /** A difference of running totals would lose small values that follow large ones. */
  private static Column sumsOfDoubles(
      double[] values, Spans spans, BitSet empty, Cancellation cancellation) {
    long[] bits =
        new FrameFold(
                values.length,
                0,
                row -> Double.doubleToRawLongBits(values[row]),
                (a, b) ->
                    Double.doubleToRawLongBits(
                        Double.longBitsToDouble(a) + Double.longBitsToDouble(b)),
                cancellation)
            .of(spans);
    double[] sums = new double[bits.length];
    Arrays.setAll(sums, row -> Double.longBitsToDouble(bits[row]));
    return new DoubleColumn(sums, empty);
  }

  /** The halves of the values are added apart, so that no total overflows. */
  private static Column sumsOfIntegers(Column values, Spans spans, BitSet empty) {
    int size = values.size();
    long[] upper = new long[size + 1];
    long[] lower = new long[size + 1];
    for (int row = 0; row < size; row++) {
      long value = Column.integer(values, row);
      upper[row + 1] = upper[row] + (value >> Integer.SIZE);
      lower[row + 1] = lower[row] + (value & 0xFFFF_FFFFL);
    }
    long[] high = new long[spans.size()];
    long[] low = new long[high.length];
    for (int row = 0; row < high.length; row++) {
      int from = spans.starts()[row];
      int to = Math.max(from, spans.ends()[row]);
      long below = lower[to] - lower[from];
      long above = upper[to] - upper[from] + (below >>> Integer.SIZE);
      high[row] = above >> Integer.SIZE;
      low[row] = (above << Integer.SIZE) | (below & 0xFFFF_FFFFL);
    }
    return WideColumn.narrowest(high, low, empty);
  }

  private static Column sumsOfDecimals(
      Column values, Spans spans, BitSet empty, Cancellation cancellation) {
    BigDecimal[] totals = new BigDecimal[values.size() + 1];
    totals[0] = BigDecimal.ZERO;
    for (int row = 0; row < values.size(); row++) {
      cancellation.check();
      totals[row + 1] = values.isNull(row) ? totals[row] : totals[row].add(values.exact(row));
    }
    ColumnBuilder sums = new ColumnBuilder(Column.Kind.LONG, spans.size());
    for (int row = 0; row < spans.size(); row++) {
      cancellation.check();
      sums.add(
          empty.get(row) ? null : totals[spans.ends()[row]].subtract(totals[spans.starts()[row]]));
    }
    return sums.build();
  }
}
