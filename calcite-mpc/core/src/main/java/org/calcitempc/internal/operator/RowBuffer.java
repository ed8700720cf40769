package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.TextColumn;

/**
 * Rows that an operator holds in memory. It charges for them, and ahead for what it takes to make
 * one batch of them and to work on that, so that an operator which could add them can finish.
 */
final class RowBuffer {
  /** What a column costs besides its values, which counts when batches are tiny. */
  private static final int COLUMN_BYTES = 80;

  /** One batch must be able to hold the rows and their text in arrays. */
  private static final long MOST_ROWS = 1 << 30;

  private static final long MOST_TEXT_BYTES = 3L << 29;

  private final List<Column.Kind> kinds;
  private final int workingBytesPerRow;
  private final Execution execution;
  private final Reservation reservation;
  private final List<Batch> parts = new ArrayList<>();
  private long rows;
  private long bytes;
  private long textBytes;

  RowBuffer(List<Column.Kind> kinds, int workingBytesPerRow, SpillSpace space) {
    this.kinds = kinds;
    this.workingBytesPerRow = workingBytesPerRow;
    execution = space.execution();
    reservation = new Reservation(space);
  }

  long rows() {
    return rows;
  }

  long bytes() {
    return bytes;
  }

  /** Adds a batch if there is room for it, and returns whether there was. */
  boolean tryAdd(Batch batch) {
    return add(batch, false);
  }

  /** Adds a small batch, room or not. */
  void add(Batch batch) {
    add(batch, true);
  }

  private boolean add(Batch batch, boolean forced) {
    if (batch.size() == 0) {
      return true;
    }
    Batch part = parts.isEmpty() ? batch : compact(batch);
    long allRows = rows + part.size();
    long allBytes = bytes + part.bytes() + (long) COLUMN_BYTES * part.columns().size();
    long allText = textBytes;
    for (Column column : part.columns()) {
      allText += column instanceof TextColumn ? column.bytes() : 0;
    }
    long working = workingBytesPerRow * allRows;
    // A lone batch is a table's own columns, or is held by the operator that made it.
    long needed = parts.isEmpty() ? working : allBytes + Math.max(working, allBytes + allText);
    boolean tooLong = !parts.isEmpty() && (allRows > MOST_ROWS || allText > MOST_TEXT_BYTES);
    if (forced) {
      reservation.resize(needed);
    } else if (tooLong || !reservation.tryResize(needed)) {
      return false;
    }
    parts.add(part);
    rows = allRows;
    bytes = allBytes;
    textBytes = allText;
    return true;
  }

  /** A few rows must not keep a large pool alive, unless it is the one that all batches share. */
  private Batch compact(Batch batch) {
    List<Column> columns = new ArrayList<>(batch.columns());
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i) instanceof TextColumn text
          && !(parts.get(0).column(i) instanceof TextColumn first && first.pool() == text.pool())) {
        columns.set(i, text.compact());
      }
    }
    return new Batch(columns, batch.size());
  }

  /** Returns the rows as one batch, which the buffer then holds in place of its parts. */
  Batch whole() {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? Batch.concat(kinds, List.of()) : parts.get(0);
    }
    List<List<Column>> pieces = new ArrayList<>();
    for (int i = 0; i < kinds.size(); i++) {
      int index = i;
      pieces.add(new ArrayList<>(parts.stream().map(part -> part.column(index)).toList()));
    }
    parts.clear();
    Batch whole =
        new Batch(Parallel.map(execution.forRows(4 * rows), pieces, RowBuffer::concat), (int) rows);
    parts.add(whole);
    reservation.resize(bytes + workingBytesPerRow * rows);
    return whole;
  }

  /** Lets go of each column's pieces once they are copied, so that not all are held twice. */
  private static Column concat(List<Column> pieces) {
    Column column = ColumnBuilder.concat(pieces);
    pieces.clear();
    return column;
  }

  /** Hands over the rows as they were added, and is then empty. */
  void drain(Consumer<Batch> consumer) {
    parts.forEach(consumer);
    clear();
  }

  void clear() {
    parts.clear();
    reservation.resize(0);
    rows = 0;
    bytes = 0;
    textBytes = 0;
  }
}
