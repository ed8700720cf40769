package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.TextColumn;
import org.calcitempc.internal.vector.Top;
import org.jspecify.annotations.Nullable;

/**
 * Gives the first k rows of a {@link Sort}, and holds little more than twice as many. Whenever it
 * has that many it keeps the best k, and from then on drops rows that do not beat the last of them.
 */
public record TopK(Source input, List<SortKey> keys, long k, Execution execution)
    implements Source {
  @Override
  public List<Column.Kind> kinds() {
    return input.kinds();
  }

  @Override
  public BatchStream open() {
    return new Run(this);
  }

  private static final class Run extends OperatorStream {
    private final TopK top;
    private final KeyOrder order;
    private RowSorter candidates;

    /** The k-th best row so far, once there are k. */
    private @Nullable Batch bar;

    private @Nullable BatchStream best;

    Run(TopK top) {
      super(top.execution);
      this.top = top;
      order = new KeyOrder(top.keys);
      candidates = new RowSorter(top.kinds(), top.keys, space);
    }

    @Override
    @Nullable Batch produce() {
      if (top.k == 0) {
        return null;
      }
      if (best == null) {
        BatchStream rows = read(top.input.keeping(new Top(top.keys, top.k)));
        Batches.forEach(Morsels.over(rows, execution, this::beatingTheBar), this::add);
        best = firstOf(candidates);
      }
      return best.next();
    }

    private void add(Batch batch) {
      if (!candidates.tryAdd(batch)) {
        Batches.forEach(Batches.slices(batch, space.batchBytes()), this::addSlice);
      }
      if ((candidates.rows() - Selection.VECTOR_SIZE) / 2 >= top.k) {
        keepTheBest();
      }
    }

    /** Dropping rows is cheaper than writing them. */
    private void addSlice(Batch slice) {
      if (!candidates.tryAdd(slice)) {
        if (candidates.rows() / 2 >= top.k) {
          keepTheBest();
        }
        candidates.add(slice);
      }
    }

    private void keepTheBest() {
      RowSorter all = candidates;
      candidates = new RowSorter(top.kinds(), top.keys, space);
      Batches.forEach(
          firstOf(all),
          batch -> {
            candidates.add(batch);
            bar = KeyOrder.lastRow(batch);
          });
      all.clear();
    }

    private BatchStream firstOf(RowSorter rows) {
      return new Limit(Source.once(top.kinds(), rows.sorted()), 0, top.k, execution).open();
    }

    private Batch beatingTheBar(Batch batch, Selection range) {
      Batch last = bar;
      if (last == null) {
        return batch.select(range);
      }
      int[] rows = new int[range.size()];
      int near = notBehind(batch, range, last, rows);
      int count = 0;
      for (int i = 0; i < near; i++) {
        if (order.compare(batch, rows[i], last, 0) < 0) {
          rows[count++] = rows[i];
        }
      }
      return batch.select(range.keep(rows, count));
    }

    /** Lists the rows that a tight loop over the first key cannot rule out, and counts them. */
    private int notBehind(Batch batch, Selection range, Batch last, int[] rows) {
      SortKey key = top.keys.get(0);
      Column column = batch.column(key.column());
      Column limit = last.column(key.column());
      int from = range.from();
      int to = from + range.size();
      boolean plain = !limit.isNull(0) && !(key.nullsFirst() && column.hasNulls());
      int count = 0;
      if (plain && column.kind().isIntegral() && limit.kind().isIntegral()) {
        long flip = key.descending() ? -1 : 0;
        long most = Column.integer(limit, 0) ^ flip;
        for (int row = from; row < to; row++) {
          if ((Column.integer(column, row) ^ flip) <= most) {
            rows[count++] = row;
          }
        }
      } else if (plain && column instanceof DoubleColumn own && limit instanceof DoubleColumn end) {
        double sign = key.descending() ? -1 : 1;
        double most = sign * end.values()[0];
        double[] values = own.values();
        for (int row = from; row < to; row++) {
          if (!(sign * values[row] > most)) {
            rows[count++] = row;
          }
        }
      } else if (plain && column instanceof TextColumn own && limit instanceof TextColumn end) {
        int sign = key.descending() ? -1 : 1;
        int most = end.codes()[0];
        int[] codes = own.codes();
        for (int row = from; row < to; row++) {
          if (sign * own.pool().compare(codes[row], end.pool(), most) <= 0) {
            rows[count++] = row;
          }
        }
      } else {
        for (int row = from; row < to; row++) {
          rows[count++] = row;
        }
      }
      return count;
    }
  }
}
