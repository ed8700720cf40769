package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * Adds a column for each of some window functions that share their partitions and their order. It
 * sorts the rows, and then threads take runs of whole partitions. What does not fit goes to {@link
 * MergedPartitions}.
 */
public record Window(
    Source input,
    List<Integer> partition,
    List<SortKey> order,
    List<WindowFunction> functions,
    List<Column.Kind> kinds,
    Execution execution)
    implements Source {
  /** What a row of a run takes besides its columns: bounds and partial results. */
  private static final int WORKING_BYTES_PER_ROW = 48;

  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private @Nullable BatchStream results;

      @Override
      @Nullable Batch produce() {
        if (results == null) {
          RowSorter sorter = new RowSorter(input.kinds(), keys(), space);
          Batches.forEach(read(input), sorter::add);
          results = evaluate(sorter, space);
        }
        return results.next();
      }
    };
  }

  /** Returns the keys of the partitions, and then those of their order. */
  List<SortKey> keys() {
    return Stream.concat(
            partition.stream().map(column -> new SortKey(column, false, false)), order.stream())
        .toList();
  }

  /** Returns what a row takes while it is evaluated, with a sorted copy that shares its text. */
  int workingBytesPerRow() {
    return WORKING_BYTES_PER_ROW
        + Long.BYTES * input.kinds().size()
        + functions.stream().mapToInt(WindowFunction::bytesPerRow).sum();
  }

  private BatchStream evaluate(RowSorter sorter, SpillSpace space) {
    RowSorter.Sorted held = sorter.inMemory();
    if (held != null
        && new Reservation(space).tryResize(workingBytesPerRow() * rowsAtOnce(held.order()))) {
      return evaluate(held.rows(), held.order(), space.execution());
    }
    return new MergedPartitions(this, sorter.sortedOnDisk(), space);
  }

  /** Returns how many rows the threads may be evaluating at one time. */
  private long rowsAtOnce(RowOrder sorted) {
    int size = sorted.rows().length;
    long longest = 0;
    for (int start = 0, end = 1; end <= size; end++) {
      if (end == size || sorted.sharedKeys(end) < partition.size()) {
        longest = Math.max(longest, end - start);
        start = end;
      }
    }
    return Math.min(size, (longest + Morsels.ROWS) * execution.threads());
  }

  /** Returns the results of whole partitions in memory. */
  BatchStream evaluate(Batch all, RowOrder sorted, Execution means) {
    return new Morsels(runs(all, sorted, means), means);
  }

  private Supplier<Morsels.@Nullable Morsel> runs(Batch all, RowOrder sorted, Execution means) {
    return new Supplier<>() {
      private int next;

      @Override
      public Morsels.@Nullable Morsel get() {
        int from = next;
        next += Math.min(Morsels.ROWS, all.size() - from);
        while (next < all.size() && sorted.sharedKeys(next) >= partition.size()) {
          next++;
        }
        int to = next;
        return from == to
            ? null
            : new Morsels.Morsel(to - from, 0, () -> evaluateRun(all, sorted, from, to, means));
      }
    };
  }

  private Batch evaluateRun(Batch all, RowOrder sorted, int from, int to, Execution means) {
    Selection rows = Selection.of(sorted.rows()).slice(from, to);
    List<Column> columns =
        new ArrayList<>(
            Parallel.map(means.forRows(to - from), all.columns(), column -> column.select(rows)));
    Partitions partitions =
        new Partitions(
            new Batch(columns, to - from),
            order,
            Spans.of(to - from, row -> sorted.sharedKeys(from + row) < partition.size()),
            () ->
                Spans.of(
                    to - from,
                    row -> sorted.sharedKeys(from + row) < partition.size() + order.size()),
            null,
            means);
    for (WindowFunction function : functions) {
      means.cancellation().check();
      columns.add(function.evaluate(partitions));
    }

    return new Batch(columns, to - from);
  }
}
