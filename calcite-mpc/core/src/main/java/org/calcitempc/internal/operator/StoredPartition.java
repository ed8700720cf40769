package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.page.StoredColumn;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.jspecify.annotations.Nullable;

/**
 * A partition of a window that is larger than memory. Each column is on disk, where a function can
 * read any position, and the results are computed for one piece of the rows after another.
 */
final class StoredPartition {
  private static final int MOST_ROWS = Integer.MAX_VALUE - 1;
  private static final int LEAST_PIECE_ROWS = 32;
  private static final int MOST_PIECE_ROWS = 4 * Morsels.ROWS;

  /** A column's cached pages and the block that they are read from. */
  private static final int BLOCKS_PER_COLUMN = 6;

  private final Window window;
  private final SpillSpace space;
  private final Reservation reservation;
  private final List<StoredColumn.Writer> writers;
  private final StoredColumn.Writer groupWriter;

  /** The input's columns, and then whatever was derived from them. */
  private final List<StoredColumn> columns = new ArrayList<>();

  private @Nullable Batch lastRow;
  private int size;
  private long bytes;

  StoredPartition(Window window, SpillSpace space) {
    this.window = window;
    this.space = space;
    reservation = new Reservation(space);
    writers = window.input().kinds().stream().map(this::writer).toList();
    groupWriter = writer(Column.Kind.INT);
  }

  SpillSpace space() {
    return space;
  }

  Cancellation cancellation() {
    return space.execution().cancellation();
  }

  StoredColumn column(int index) {
    return columns.get(index);
  }

  StoredColumn.Writer writer(Column.Kind kind) {
    return new StoredColumn.Writer(space.file(), kind);
  }

  /** Finishes a column, which lasts as long as the partition. */
  StoredColumn keep(StoredColumn.Writer writer) {
    StoredColumn column = writer.finish();
    columns.add(column);
    reservation.resize((long) BLOCKS_PER_COLUMN * space.file().blockSize() * columns.size());
    return column;
  }

  /** Adds the next rows in order, at least one, and notes where groups of peers start. */
  void add(Batch batch) {
    cancellation().check();
    if (batch.size() > MOST_ROWS - size) {
      throw new MpcException("A partition of a window has more than 2,147,483,646 rows");
    }
    KeyOrder order = new KeyOrder(window.order());
    int[] starts = new int[batch.size()];
    int count = 0;
    if (lastRow == null || order.compare(lastRow, 0, batch, 0) != 0) {
      starts[count++] = size;
    }
    for (int row = 1; row < batch.size(); row++) {
      if (order.compare(batch, row - 1, batch, row) != 0) {
        starts[count++] = size + row;
      }
    }
    groupWriter.add(IntColumn.of(Arrays.copyOf(starts, count)));
    for (int i = 0; i < writers.size(); i++) {
      writers.get(i).add(batch.column(i));
    }
    lastRow = KeyOrder.lastRow(batch);
    size += batch.size();
    bytes += batch.bytes();
  }

  /** Returns the rows with their results. */
  BatchStream evaluate() {
    writers.forEach(this::keep);
    groupWriter.add(IntColumn.of(size));
    return new Pieces(keep(groupWriter));
  }

  /** Reads all the rows back, for a function that cannot do with less. */
  Partitions inMemory() {
    HolisticCall.checkFits(bytes);
    Batch rows =
        new Batch(
            columns.subList(0, writers.size()).stream()
                .map(column -> column.slice(0, size))
                .toList(),
            size);
    KeyOrder order = new KeyOrder(window.order());
    return new Partitions(
        rows,
        window.order(),
        Spans.of(size, row -> false),
        () -> Spans.of(size, row -> order.compare(rows, row - 1, rows, row) != 0),
        null,
        space.execution());
  }

  void free() {
    columns.forEach(StoredColumn::free);
    reservation.resize(0);
  }

  private final class Pieces implements BatchStream {
    /** Where each group of peers starts, and then the size. */
    private final StoredColumn groups;

    private final List<Function<Partitions, Column>> functions;
    private final int pieceRows;
    private int first;

    /** The groups that start before the next piece, and where the last of them starts and ends. */
    private int groupsBefore;

    private int groupStart;
    private int groupEnd;

    Pieces(StoredColumn groups) {
      this.groups = groups;
      functions = window.functions().stream().map(f -> f.over(StoredPartition.this)).toList();
      long fitting = space.room() / 4 / (2 * bytes / size + window.workingBytesPerRow());
      pieceRows = (int) Math.max(LEAST_PIECE_ROWS, Math.min(MOST_PIECE_ROWS, fitting));
    }

    @Override
    public @Nullable Batch next() {
      int count = Math.min(pieceRows, size - first);
      if (count == 0) {
        return null;
      }
      List<Column> results = new ArrayList<>();
      for (int i = 0; i < writers.size(); i++) {
        results.add(column(i).slice(first, first + count));
      }
      Partitions.Piece piece = new Partitions.Piece(StoredPartition.this, first, groupsBefore);
      Spans bounds = new Spans(new int[count], new int[count]);
      Arrays.fill(bounds.ends(), size);
      Spans peers = peers(count);
      Partitions rows =
          new Partitions(
              new Batch(results, count),
              window.order(),
              bounds,
              () -> peers,
              piece,
              space.execution());
      functions.forEach(function -> results.add(function.apply(rows)));
      first += count;
      return new Batch(results, count);
    }

    private Spans peers(int count) {
      Spans peers = new Spans(new int[count], new int[count]);
      for (int row = 0; row < count; row++) {
        if (first + row == groupEnd) {
          groupStart = groupEnd;
          groupEnd = groups.intAt(++groupsBefore);
        }
        peers.starts()[row] = groupStart;
        peers.ends()[row] = groupEnd;
      }
      return peers;
    }
  }
}
