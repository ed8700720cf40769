package org.calcitempc.internal.operator;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.Supplier;
import org.calcitempc.internal.page.StoredColumn;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;
import org.jspecify.annotations.Nullable;

/**
 * Whole partitions of a window, one after the other and each in order; or a piece of one that is on
 * disk. Spans are of positions, which in a piece count from the start of its partition.
 */
final class Partitions {
  private final Batch rows;
  private final List<SortKey> order;
  private final Spans bounds;
  private final Supplier<Spans> peers;
  private final Execution execution;
  private final @Nullable Piece piece;
  private final int firstPosition;
  private @Nullable Frame lastFrame;
  private @Nullable Spans lastSpans;

  /**
   * Where a piece is in its partition.
   *
   * @param groupsBefore how many groups of peers start before it
   */
  record Piece(StoredPartition partition, int first, int groupsBefore) {}

  Partitions(
      Batch rows,
      List<SortKey> order,
      Spans bounds,
      Supplier<Spans> peers,
      @Nullable Piece piece,
      Execution execution) {
    this.piece = piece;
    firstPosition = piece == null ? 0 : piece.first();
    this.rows = rows;
    this.order = order;
    this.bounds = bounds;
    this.peers = Suppliers.memoize(peers::get);
    this.execution = execution;
  }

  int size() {
    return rows.size();
  }

  int position(int row) {
    return firstPosition + row;
  }

  /** Returns how many groups of peers of the first row's partition start before that row. */
  int groupsBefore() {
    return piece == null ? 0 : piece.groupsBefore();
  }

  Batch batch() {
    return rows;
  }

  Column column(int index) {
    return rows.column(index);
  }

  Execution execution() {
    return execution;
  }

  Cancellation cancellation() {
    return execution.cancellation();
  }

  /** Returns each row's partition. */
  Spans bounds() {
    return bounds;
  }

  /** Returns the rows that tie with each row. */
  Spans peers() {
    return peers.get();
  }

  /** Returns each row's frame, which is empty if it does not end after it starts. */
  Spans spans(Frame frame) {
    if (lastSpans == null || !frame.equals(lastFrame)) {
      lastSpans = new Spans(positions(frame.start(), false), positions(frame.end(), true));
      lastFrame = frame;
    }
    return lastSpans;
  }

  /** Returns a value that counts rows or groups, such as an offset. */
  static long count(Column column, int row, String what, long least) {
    boolean whole = column.kind().isIntegral() && !column.isNull(row);
    if (!whole || Column.integer(column, row) < least) {
      throw new MpcException(
          "%s must be an integer of at least %d, but is %s"
              .formatted(what, least, column.isNull(row) ? "NULL" : column.get(row)));
    }
    return Math.min(Integer.MAX_VALUE, Column.integer(column, row));
  }

  private int[] positions(Frame.Bound bound, boolean end) {
    if (bound instanceof Frame.Rows offset) {
      return byRows(offset, end);
    }
    if (bound instanceof Frame.Value value) {
      return byValue(value, end);
    }
    return switch ((Frame.Fixed) bound) {
      case FIRST -> bounds.starts();
      case LAST -> bounds.ends();
      case PEERS -> end ? peers().ends() : peers().starts();
      case ROW ->
          Selection.range(position(end ? 1 : 0), position(size() + (end ? 1 : 0))).toArray();
    };
  }

  private int[] byRows(Frame.Rows bound, boolean end) {
    Column offsets = column(bound.offset());
    int[] positions = new int[size()];
    for (int row = 0; row < positions.length; row++) {
      long offset = count(offsets, row, "The offset of a window frame", 0);
      long position = position(row) + (bound.preceding() ? -offset : offset) + (end ? 1 : 0);
      positions[row] = (int) Math.max(bounds.starts()[row], Math.min(bounds.ends()[row], position));
    }
    return positions;
  }

  /** Limits mostly advance with the rows, so each search starts where the last one ended. */
  private int[] byValue(Frame.Value bound, boolean end) {
    IntBinaryOperator toLimit = comparison(bound);
    int past = end ? 1 : 0;
    int[] positions = new int[size()];
    int at = KeyOrder.leading(bounds.ends()[0], position -> toLimit.applyAsInt(position, 0) < past);
    for (int row = 0; row < positions.length; row++) {
      if (row % Morsels.ROWS == 0) {
        cancellation().check();
      }
      int first = bounds.starts()[row];
      at = Math.max(at, first);
      while (at > first && toLimit.applyAsInt(at - 1, row) >= past) {
        at--;
      }
      while (at < bounds.ends()[row] && toLimit.applyAsInt(at, row) < past) {
        at++;
      }
      positions[row] = at;
    }
    return positions;
  }

  /** Compares the key at a position with a row's limit. */
  private IntBinaryOperator comparison(Frame.Value bound) {
    SortKey key = order.get(0);
    Column limits = column(bound.limit());
    if (piece == null) {
      Column values = column(bound.key());
      return (position, row) -> key.compare(values, position, limits, row);
    }
    StoredColumn values = piece.partition().column(bound.key());
    return (position, row) -> {
      StoredColumn.Page page = values.pageAt(position);
      return key.compare(page.values(), position - page.first(), limits, row);
    };
  }
}
