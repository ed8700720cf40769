package org.calcitempc.internal.operator;

import java.util.function.Consumer;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;

/**
 * The rows that an aggregate reads, in its order, for one range of rows after the other. They are a
 * slice of the sorted rows, unless a frame moves in one order and is read in another. Then a
 * Fenwick tree counts the sorted rows that are in the frame, and finds the k-th in logarithmic
 * time.
 */
public final class Members {

  private final int[] sorted;
  private final Spans ranges;
  private final Cancellation cancellation;

  /** For each row and the end, how many of the rows before it are read. */
  private final int[] before;

  /** One more than each row's position among the sorted ones, or 0. Empty if ranges are slices. */
  private final int[] places;

  private final int[] tree;
  private int start;
  private int end;
  private int known;
  private long read;

  /**
   * Creates the members of some ranges of a batch.
   *
   * @param sorted the rows that are read, by partition and then in the aggregate's order
   * @param slices whether those of each range are next to each other
   */
  Members(int[] sorted, int rows, Spans ranges, boolean slices, Cancellation cancellation) {
    this.sorted = sorted;
    this.ranges = ranges;
    this.cancellation = cancellation;
    before = new int[rows + 1];
    places = new int[slices ? 0 : rows];
    tree = new int[slices ? 0 : sorted.length + 1];
    for (int i = 0; i < sorted.length; i++) {
      before[sorted[i] + 1] = 1;
      if (!slices) {
        places[sorted[i]] = i + 1;
      }
    }
    for (int row = 0; row < rows; row++) {
      before[row + 1] += before[row];
    }
  }

  /**
   * Returns a column with a value for each range, which is NULL if the range has no members.
   *
   * @param result adds the value of the current members
   */
  Column map(Column.Kind kind, Consumer<ColumnBuilder> result) {
    int[] indexes = new int[ranges.starts().length];
    ColumnBuilder values = new ColumnBuilder(kind, indexes.length);
    for (int range = 0; range < indexes.length; range++) {
      int from = ranges.starts()[range];
      int to = Math.max(from, ranges.ends()[range]);
      if (range == 0 || before[from] != before[start] || before[to] != before[end]) {
        cancellation.check();
        moveTo(from, to);
        read += size();
        if (size() == 0) {
          values.add(null);
        } else {
          result.accept(values);
        }
      }
      indexes[range] = values.size() - 1;
    }
    return values.size() == indexes.length ? values.build() : values.build().select(indexes);
  }

  /** Returns how many members all ranges so far have had. */
  long read() {
    return read;
  }

  int size() {
    return before[end] - before[start];
  }

  /**
   * Returns how many members the last range had, if the current one goes on from them; or else 0.
   */
  int known() {
    return known;
  }

  /** Returns the row of a member. They are numbered from 0. */
  int row(int member) {
    if (tree.length == 0) {
      return sorted[before[start] + member];
    }
    int position = 0;
    int skipped = 0;
    for (int step = Integer.highestOneBit(sorted.length); step > 0; step >>= 1) {
      if (position + step < tree.length && skipped + tree[position + step] <= member) {
        position += step;
        skipped += tree[position];
      }
    }
    return sorted[position];
  }

  private void moveTo(int from, int to) {
    if (tree.length == 0) {
      known = before[from] == before[start] && to >= end ? size() : 0;
      start = from;
      end = to;
    }
    while (end < to) {
      count(end++, 1);
    }
    while (start > from) {
      count(--start, 1);
    }
    while (end > to) {
      count(--end, -1);
    }
    while (start < from) {
      count(start++, -1);
    }
  }

  private void count(int row, int change) {
    for (int node = places[row]; node > 0 && node < tree.length; node += node & -node) {
      tree[node] += change;
    }
  }
}
