package org.calcitempc.internal.engine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * Reads a source into memory, on the calling thread. If the join then does not fit, it is a source
 * again, of the rows that it has read and those that it has not.
 */
final class SourceReader implements Source, BatchStream {
  private static final int SLICES = 64;

  private final Source source;
  private final Deque<Batch> parts = new ArrayDeque<>();
  private @Nullable BatchStream rest;
  private boolean opened;
  private long rowsAhead;
  private long bytesAhead;

  /** Whether the one part is the join's own copy, and not a table's columns. */
  private boolean copied;

  SourceReader(Source source) {
    this.source = source;
  }

  /**
   * Reads until it holds so many rows or bytes in several batches, and returns whether the source
   * has ended. It charges for all that it then holds.
   */
  boolean readAhead(long rows, long bytes, Execution execution) {
    long charged = 0;
    while (true) {
      execution.cancellation().check();
      // A lone batch is a table's own columns, which the join neither allocates nor frees.
      if (parts.size() > 1) {
        execution.memory().reserve(bytesAhead - charged);
        charged = bytesAhead;
      }
      Batch batch = pull();
      if (batch == null) {
        return true;
      }
      boolean enough = parts.size() > 1 && (rowsAhead >= rows || bytesAhead >= bytes);
      parts.add(batch);
      rowsAhead += batch.size();
      bytesAhead += batch.bytes();
      if (enough) {
        return false;
      }
    }
  }

  long rowsAhead() {
    return rowsAhead;
  }

  /** Hands over the rows that it holds. */
  Source takeAhead() {
    Deque<Batch> taken = new ArrayDeque<>(parts);
    parts.clear();
    rowsAhead = 0;
    bytesAhead = 0;
    return Source.once(kinds(), taken::poll);
  }

  Batch drain(Execution execution) {
    try (MemoryBudget held = execution.memory().child()) {
      readAhead(Long.MAX_VALUE, Long.MAX_VALUE, execution.withMemory(held));
      execution.memory().reserve(parts.size() > 1 ? bytesAhead : 0);
      Batch whole = Batch.concat(kinds(), List.copyOf(parts));
      copied |= parts.size() > 1;
      parts.clear();
      parts.add(whole);
      return whole;
    }
  }

  @Override
  public List<Column.Kind> kinds() {
    return source.kinds();
  }

  @Override
  public long mostRows() {
    return opened && rest == null ? parts.stream().mapToLong(Batch::size).sum() : source.mostRows();
  }

  @Override
  public BatchStream open() {
    if (copied) {
      copied = false;
      Batch whole = parts.remove();
      rest = Batches.slices(whole, whole.bytes() / SLICES);
    }
    return this;
  }

  @Override
  public @Nullable Batch next() {
    return parts.isEmpty() ? pull() : parts.remove();
  }

  @Override
  public void close() {
    parts.clear();
    closeRest();
  }

  private @Nullable Batch pull() {
    if (!opened) {
      opened = true;
      rest = source.whole().open();
    }
    Batch batch = rest == null ? null : rest.next();
    if (batch == null) {
      closeRest();
    }
    return batch;
  }

  private void closeRest() {
    BatchStream open = rest;
    rest = null;
    if (open != null) {
      open.close();
    }
  }
}
