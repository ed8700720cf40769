package org.calcitempc.internal.operator;

import java.util.List;
import java.util.function.IntPredicate;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.SortKey;

/** Compares rows of any two batches by some keys. */
record KeyOrder(List<SortKey> keys) {
  int compare(Batch left, int leftRow, Batch right, int rightRow) {
    for (SortKey key : keys) {
      int order =
          key.compare(left.column(key.column()), leftRow, right.column(key.column()), rightRow);
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }

  /** Returns how many rows of a sorted batch come before a row of another. */
  int before(Batch sorted, Batch other, int row) {
    return leading(sorted.size(), at -> compare(sorted, at, other, row) < 0);
  }

  /** Returns how many rows of a sorted batch come before a row of another, or tie with it. */
  int upTo(Batch sorted, Batch other, int row) {
    return leading(sorted.size(), at -> compare(sorted, at, other, row) <= 0);
  }

  /** Returns how many numbers from 0 pass a test that, once failed, fails for all greater ones. */
  static int leading(int size, IntPredicate test) {
    int low = 0;
    for (int high = size; low < high; ) {
      int middle = (low + high) >>> 1;
      if (test.test(middle)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Returns a batch's last row, which keeps none of the others alive. */
  static Batch lastRow(Batch batch) {
    Batch row = batch.slice(batch.size() - 1, batch.size());
    return new Batch(row.columns().stream().map(Column::compact).toList(), 1);
  }
}
