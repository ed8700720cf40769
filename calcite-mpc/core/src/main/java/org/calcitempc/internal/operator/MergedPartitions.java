package org.calcitempc.internal.operator;

import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/**
 * The results of a window whose sorted rows come from disk. Partitions that fit in memory are
 * evaluated there, and a larger one becomes a {@link StoredPartition}.
 */
final class MergedPartitions implements BatchStream {
  private static final int MOST_ROWS_AT_ONCE = 8 * Morsels.ROWS;

  private final Window window;
  private final BatchStream sorted;
  private final SpillSpace space;
  private final KeyOrder partition;
  private final RowBuffer held;
  private @Nullable StoredPartition stored;
  private BatchStream results = () -> null;

  /** The sorted rows at hand, of which a partition starts at {@link #from}; null at the end. */
  private @Nullable Batch batch;

  private int from;

  MergedPartitions(Window window, BatchStream sorted, SpillSpace space) {
    this.window = window;
    this.sorted = sorted;
    this.space = space;
    partition = new KeyOrder(window.keys().subList(0, window.partition().size()));
    held =
        new RowBuffer(
            window.input().kinds(), RowOrder.BYTES_PER_ROW + window.workingBytesPerRow(), space);
    batch = sorted.next();
  }

  @Override
  public @Nullable Batch next() {
    Batch result = results.next();
    while (result == null && batch != null) {
      held.clear();
      if (stored != null) {
        stored.free();
        stored = null;
      }
      results = nextPartitions(batch);
      result = results.next();
    }
    return result;
  }

  private BatchStream nextPartitions(Batch rows) {
    int to = partition.before(rows, rows, Math.min(rows.size() - 1, from + MOST_ROWS_AT_ONCE));
    if (to > from) {
      Batch whole = rows.slice(from, to);
      from = to;
      return inMemory(whole);
    }
    Batch key = KeyOrder.lastRow(rows.slice(from, from + 1));
    while (batch != null) {
      to = partition.upTo(batch, key, 0);
      if (to > from) {
        add(batch.slice(from, to));
      }
      from = to;
      if (to < batch.size()) {
        break;
      }
      batch = sorted.next();
      from = 0;
    }
    return stored == null ? inMemory(held.whole()) : stored.evaluate();
  }

  private void add(Batch rows) {
    if (stored == null) {
      if (held.tryAdd(rows)) {
        return;
      }
      stored = new StoredPartition(window, space);
      held.drain(stored::add);
    }
    stored.add(rows);
  }

  private BatchStream inMemory(Batch rows) {
    Execution execution = space.execution();
    return window.evaluate(rows, RowOrder.of(rows, window.keys(), execution), execution);
  }
}
