package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.List;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;

/**
 * A stable sort of any number of rows. Whenever its memory is full it sorts what it holds and
 * writes that as a run, and in the end it merges the runs.
 */
final class RowSorter {
  private final List<Column.Kind> kinds;
  private final KeyOrder order;
  private final SpillSpace space;
  private final RowBuffer buffer;
  private final List<StoredRows> runs = new ArrayList<>();

  /** The last run, which goes on if the next rows follow its last one. */
  private @Nullable RowWriter run;

  private @Nullable Batch lastOfRun;
  private @Nullable Sorted sorted;
  private @Nullable RunMerge merge;
  private long rows;

  /** Rows in memory, and their order. */
  record Sorted(Batch rows, RowOrder order) {}

  RowSorter(List<Column.Kind> kinds, List<SortKey> keys, SpillSpace space) {
    this.kinds = kinds;
    this.space = space;
    order = new KeyOrder(keys);
    buffer = new RowBuffer(kinds, RowOrder.BYTES_PER_ROW, space);
  }

  long rows() {
    return rows;
  }

  /** Adds rows if that takes no writing, and returns whether it did. */
  boolean tryAdd(Batch batch) {
    boolean added = buffer.tryAdd(batch);
    rows += added ? batch.size() : 0;
    return added;
  }

  void add(Batch batch) {
    if (tryAdd(batch)) {
      return;
    }
    Batches.forEach(
        Batches.slices(batch, space.batchBytes()),
        slice -> {
          if (!buffer.tryAdd(slice)) {
            spill();
            buffer.add(slice);
          }
          rows += slice.size();
        });
  }

  /** Sorts the rows where they are, or returns null if some are on disk. No more may be added. */
  @Nullable Sorted inMemory() {
    return run == null ? sortHeld() : null;
  }

  private Sorted sortHeld() {
    if (sorted == null) {
      Batch all = buffer.whole();
      sorted = new Sorted(all, RowOrder.of(all, order.keys(), space.execution()));
    }
    return sorted;
  }

  /** Writes the rows that are in memory, and gives that back. */
  private void spill() {
    if (buffer.rows() == 0) {
      return;
    }
    Sorted held = sortHeld();
    int[] positions = held.order().rows();
    if (lastOfRun != null && order.compare(lastOfRun, 0, held.rows(), positions[0]) > 0) {
      finishRun();
    }
    if (run == null) {
      run = new RowWriter(space.file(), kinds);
    }
    Batches.forEach(inOrder(held), run::write);
    lastOfRun = KeyOrder.lastRow(held.rows().select(new int[] {positions[positions.length - 1]}));
    sorted = null;
    buffer.clear();
  }

  private void finishRun() {
    if (run != null) {
      runs.add(run.finish());
    }
    run = null;
  }

  private BatchStream inOrder(Sorted held) {
    Selection positions = Selection.of(held.order().rows());
    return Morsels.over(
        BatchStream.of(held.rows().size() == 0 ? List.of() : List.of(held.rows())),
        space.execution(),
        (batch, range) -> batch.select(positions.slice(range.from(), range.from() + range.size())));
  }

  /** Returns the rows in order, in batches that are not empty. No more may be added. */
  BatchStream sorted() {
    Sorted held = inMemory();
    return held == null ? sortedOnDisk() : inOrder(held);
  }

  /** As {@link #sorted}, for a reader who needs the memory. There must be a row. */
  BatchStream sortedOnDisk() {
    spill();
    finishRun();
    merge = RunMerge.of(runs, order, space);
    runs.clear();
    return merge;
  }

  /** Gives back the memory and the blocks, once the sorted rows have been read as far as wanted. */
  void clear() {
    sorted = null;
    buffer.clear();
    if (merge != null) {
      merge.close();
    }
  }
}
