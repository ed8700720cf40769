package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.SortKey;

/**
 * The rows for which {@link RowCounts} had no room. They come back sorted by their hashes, so equal
 * rows are near each other however many there are, and are still in the order in which they came.
 * Each then has two more columns in front: its hash, and the number of its input.
 */
final class Overflow {
  static final KeyOrder BY_HASH = new KeyOrder(List.of(new SortKey(0, false, false)));

  private final List<Column.Kind> kinds;
  private final SpillSpace space;
  private final RowSorter sorter;

  Overflow(List<Column.Kind> own, SpillSpace space) {
    this.space = space;
    kinds = Stream.concat(Stream.of(Column.Kind.INT, Column.Kind.INT), own.stream()).toList();
    sorter = new RowSorter(kinds, BY_HASH.keys(), space);
  }

  static int hash(Batch sorted, int row) {
    return (int) Column.integer(sorted.column(0), row);
  }

  static int input(Batch sorted, int row) {
    return (int) Column.integer(sorted.column(1), row);
  }

  /** Returns the rows as they were added. */
  static Batch rowsOf(Batch sorted) {
    return new Batch(sorted.columns().subList(2, sorted.columns().size()), sorted.size());
  }

  void add(Batch rows, int input) {
    int[] inputs = new int[rows.size()];
    Arrays.fill(inputs, input);
    List<Column> columns =
        new ArrayList<>(
            List.of(IntColumn.of(RowHashes.of(rows, space.execution())), IntColumn.of(inputs)));
    columns.addAll(rows.columns());
    sorter.add(new Batch(columns, rows.size()));
  }

  /** Returns the rows in batches that fit in a table, and holds nothing once they are read. */
  BatchStream sorted() {
    BatchStream strides = RowCounts.inStrides(sorter.sorted(), kinds, space);
    return () -> {
      Batch batch = strides.next();
      if (batch == null) {
        sorter.clear();
      }
      return batch;
    };
  }
}
