package org.calcitempc.internal.operator;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.page.StoredColumn;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;

/**
 * For each position of a column, where its value comes before and after it.
 *
 * @param previous gives -1 where there is none
 * @param next gives {@link #NEVER} where there is none
 */
record Repeats(IntUnaryOperator previous, IntUnaryOperator next) {
  private static final int NEVER = Integer.MAX_VALUE;
  private static final List<SortKey> BY_FIRST = List.of(new SortKey(0, false, false));

  /** Hashes a column in memory. The caller has made room for that. */
  static Repeats of(Column values) {
    GroupTable table = new GroupTable(1, MemoryBudget.of(Long.MAX_VALUE));
    int[] groups = table.add(List.of(values), values.size());
    int[] last = new int[table.size()];
    int[] previous = new int[groups.length];
    int[] next = new int[groups.length];
    Arrays.fill(last, -1);
    Arrays.fill(next, NEVER);
    for (int row = 0; row < groups.length; row++) {
      previous[row] = last[groups[row]];
      last[groups[row]] = row;
      if (previous[row] >= 0) {
        next[previous[row]] = row;
      }
    }
    return new Repeats(row -> previous[row], row -> next[row]);
  }

  /** Sorts the positions of a column on disk by value, where repeats are neighbours, and back. */
  static Repeats of(StoredColumn values, StoredPartition partition) {
    RowSorter byValue =
        new RowSorter(List.of(values.kind(), Column.Kind.INT), BY_FIRST, partition.space());
    for (int number = 0; number < values.pages(); number++) {
      partition.cancellation().check();
      Selection positions = Selection.range(values.firstOf(number), values.firstOf(number + 1));
      byValue.add(Batch.of(values.page(number).values(), IntColumn.of(positions.toArray())));
    }

    RowSorter byPosition =
        new RowSorter(Collections.nCopies(3, Column.Kind.INT), BY_FIRST, partition.space());
    link(byValue.sortedOnDisk(), byPosition);
    byValue.clear();
    StoredColumn.Writer previous = partition.writer(Column.Kind.INT);
    StoredColumn.Writer next = partition.writer(Column.Kind.INT);
    Batches.forEach(
        byPosition.sorted(),
        links -> {
          previous.add(links.column(1));
          next.add(links.column(2));
        });
    byPosition.clear();
    return new Repeats(partition.keep(previous)::intAt, partition.keep(next)::intAt);
  }

  /** Turns rows of a value and a position into rows of a position, the previous and the next. */
  private static void link(BatchStream sorted, RowSorter links) {
    KeyOrder order = new KeyOrder(BY_FIRST);
    int before = -1;
    for (Batch batch = sorted.next(), after; batch != null; batch = after) {
      after = sorted.next();
      int[] previous = new int[batch.size()];
      int[] next = new int[batch.size()];
      for (int row = 0; row < next.length; row++) {
        Batch holder = row + 1 < next.length ? batch : after;
        int following = row + 1 < next.length ? row + 1 : 0;
        previous[row] = before;
        if (holder != null && order.compare(batch, row, holder, following) == 0) {
          next[row] = (int) Column.integer(holder.column(1), following);
          before = (int) Column.integer(batch.column(1), row);
        } else {
          next[row] = NEVER;
          before = -1;
        }
      }
      links.add(Batch.of(batch.column(1), IntColumn.of(previous), IntColumn.of(next)));
    }
  }
}
