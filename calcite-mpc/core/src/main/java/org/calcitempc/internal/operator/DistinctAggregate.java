package org.calcitempc.internal.operator;

import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.calcitempc.internal.page.StoredColumn;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.DoubleColumn;

/**
 * COUNT or SUM of the distinct values of each row's frame. A row that enters or leaves the frame
 * matters only if the nearest repeat of its value is outside.
 */
public final class DistinctAggregate extends WindowFunction {
  /** A hash table, the repeats and a result. */
  private static final int BYTES_PER_ROW = 128;

  private final boolean sums;
  private final int argument;
  private final Frame frame;

  private DistinctAggregate(boolean sums, int argument, Frame frame) {
    this.sums = sums;
    this.argument = argument;
    this.frame = frame;
  }

  public static DistinctAggregate count(int argument, Frame frame) {
    return new DistinctAggregate(false, argument, frame);
  }

  public static DistinctAggregate sum(int argument, Frame frame) {
    return new DistinctAggregate(true, argument, frame);
  }

  @Override
  Column evaluate(Partitions rows) {
    StoredColumn.Page all = new StoredColumn.Page(0, 0, rows.column(argument));
    return evaluate(rows, new Contents(position -> all, Repeats.of(all.values())));
  }

  private Column evaluate(Partitions rows, Contents contents) {
    Spans spans = rows.spans(frame);
    boolean doubles = sums && rows.column(argument) instanceof DoubleColumn;
    ColumnBuilder results =
        new ColumnBuilder(doubles ? Column.Kind.DOUBLE : Column.Kind.LONG, rows.size());
    for (int row = 0; row < rows.size(); row++) {
      rows.cancellation().check();
      contents.moveTo(spans.starts()[row], Math.max(spans.starts()[row], spans.ends()[row]));
      if (!sums) {
        results.addLong(contents.distinct);
      } else if (contents.distinct == 0) {
        results.add(null);
      } else if (doubles) {
        results.addDouble(
            contents.nonFinite.stream().reduce(contents.total.doubleValue(), Double::sum));
      } else {
        results.add(contents.total);
      }
    }
    return results.build();
  }

  @Override
  Function<Partitions, Column> over(StoredPartition partition) {
    StoredColumn values = partition.column(argument);
    Contents contents = new Contents(values::pageAt, Repeats.of(values, partition));
    return rows -> evaluate(rows, contents);
  }

  @Override
  int bytesPerRow() {
    return BYTES_PER_ROW;
  }

  /** The values of the current frame. Their total is exact, so that one can be taken out again. */
  private final class Contents {
    private final IntFunction<StoredColumn.Page> pageAt;
    private final Repeats repeats;
    private final Set<Double> nonFinite = new HashSet<>();
    private BigDecimal total = BigDecimal.ZERO;
    private int distinct;
    private int start;
    private int end;

    Contents(IntFunction<StoredColumn.Page> pageAt, Repeats repeats) {
      this.pageAt = pageAt;
      this.repeats = repeats;
    }

    void moveTo(int from, int to) {
      while (end < to) {
        changeLast(end++, 1);
      }
      while (start > from) {
        changeFirst(--start, 1);
      }
      while (end > to) {
        changeLast(--end, -1);
      }
      while (start < from) {
        changeFirst(start++, -1);
      }
    }

    private void changeFirst(int position, int step) {
      if (repeats.next().applyAsInt(position) >= end) {
        change(position, step);
      }
    }

    private void changeLast(int position, int step) {
      if (repeats.previous().applyAsInt(position) < start) {
        change(position, step);
      }
    }

    private void change(int position, int step) {
      StoredColumn.Page page = pageAt.apply(position);
      Column values = page.values();
      int row = position - page.first();
      if (values.isNull(row)) {
        return;
      }
      distinct += step;
      if (!sums) {
        return;
      }
      Double real = values instanceof DoubleColumn doubles ? doubles.values()[row] : null;
      if (real == null || Double.isFinite(real)) {
        BigDecimal value = real == null ? values.exact(row) : new BigDecimal(real);
        total = step > 0 ? total.add(value) : total.subtract(value);
      } else if (step > 0) {
        nonFinite.add(real);
      } else {
        nonFinite.remove(real);
      }
    }
  }
}
