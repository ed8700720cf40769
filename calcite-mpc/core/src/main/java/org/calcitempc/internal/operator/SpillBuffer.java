package org.calcitempc.internal.operator;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * Rows that are written once and then read any number of times, in order and by any threads. If
 * they fit in memory a reader gets them as one batch, and else they all go to disk.
 */
public final class SpillBuffer implements Source {
  private final List<Column.Kind> kinds;
  private final SpillSpace space;
  private final RowBuffer held;
  private @Nullable RowWriter writer;
  private @Nullable StoredRows stored;
  private long rows;

  /** Creates a buffer that lasts until it is cleared or its space is closed. */
  public SpillBuffer(List<Column.Kind> kinds, SpillSpace space) {
    this.kinds = kinds;
    this.space = space;
    held = new RowBuffer(kinds, 0, space);
  }

  @Override
  public List<Column.Kind> kinds() {
    return kinds;
  }

  public synchronized long rows() {
    return rows;
  }

  /** Adds rows if they and all before them fit in memory, and returns whether they did. */
  public synchronized boolean tryAdd(Batch batch) {
    boolean added = writer == null && held.tryAdd(batch);
    rows += added ? batch.size() : 0;
    return added;
  }

  /** Adds rows. The buffer must not have been opened. */
  public synchronized void add(Batch batch) {
    if (tryAdd(batch)) {
      return;
    }
    if (writer == null) {
      writer = new RowWriter(space.file(), kinds);
      held.drain(this::write);
    }
    write(batch);
    rows += batch.size();
  }

  private void write(Batch batch) {
    Batches.forEach(
        Batches.slices(batch, space.batchBytes()),
        slice -> {
          space.execution().cancellation().check();
          requireNonNull(writer).write(slice);
        });
  }

  @Override
  public synchronized BatchStream open() {
    if (writer != null) {
      stored = writer.finish();
      writer = null;
    }
    return stored == null
        ? BatchStream.of(rows == 0 ? List.of() : List.of(held.whole()))
        : stored.read(space.batchBytes());
  }

  /** Gives back the rows' memory or blocks. No reader may be left. */
  public synchronized void clear() {
    held.clear();
    if (stored != null) {
      stored.free();
    }
    stored = null;
    writer = null;
    rows = 0;
  }
}
