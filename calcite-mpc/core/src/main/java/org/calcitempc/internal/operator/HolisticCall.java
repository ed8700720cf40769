package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.SortKey;

/**
 * An aggregate that reads the rows of a group, or of a window's frame, one by one and in an order.
 * Columns are given by their numbers.
 *
 * @param required a row is left out if any of these columns is NULL
 * @param distinct whether a row is left out if an earlier one has the same arguments
 */
public record HolisticCall(
    Fold fold,
    List<Integer> arguments,
    List<Integer> required,
    List<SortKey> order,
    boolean distinct) {
  /** What a row takes while it is read: its place in several orders. */
  static final int BYTES_PER_ROW = 6 * Integer.BYTES + RowOrder.BYTES_PER_ROW;

  /** Fails before a group that is read whole would exhaust the heap, whatever the budget is. */
  static void checkFits(long bytes) {
    if (bytes > MemoryBudget.SHARED.limit() / 2) {
      throw new MpcException(
          "An aggregate such as a median needs a whole group in memory, and one takes more than "
              + MemoryBudget.SHARED.limit() / 2
              + " bytes; raise the heap (-Xmx)");
    }
  }

  /** Returns this as a window function. It may be distinct only if the frame is the partition. */
  public WindowFunction over(Frame frame) {
    return new WindowFunction() {
      @Override
      Column evaluate(Partitions rows) {
        Column partitions = IntColumn.of(rows.bounds().starts());
        return HolisticCall.this.evaluate(
            rows.batch(), partitions, rows.spans(frame), frame.isPartition(), rows.execution());
      }

      @Override
      Function<Partitions, Column> over(StoredPartition partition) {
        Column results = evaluate(partition.inMemory());
        return piece ->
            results.select(Selection.range(piece.position(0), piece.position(piece.size())));
      }

      @Override
      int bytesPerRow() {
        return BYTES_PER_ROW;
      }
    };
  }

  /**
   * Returns a result for each range of rows.
   *
   * @param partitions ascending numbers, which are equal within a range
   * @param whole whether each range is all of its partition
   */
  Column evaluate(Batch rows, Column partitions, Spans ranges, boolean whole, Execution execution) {
    int[] chosen = complete(rows);
    if (whole && picksOneRow()) {
      chosen = picked(rows, partitions, chosen);
    } else if (!order.isEmpty()) {
      chosen = sorted(rows, partitions, chosen, execution);
    }
    if (distinct) {
      chosen = withoutRepeats(rows, partitions, chosen);
    }
    Members members =
        new Members(
            chosen, rows.size(), ranges, whole || order.isEmpty(), execution.cancellation());
    return fold.apply(rows.project(arguments).columns(), members);
  }

  boolean picksOneRow() {
    return !distinct && (fold == Folds.FIRST || fold == Folds.LAST);
  }

  /** Returns the row that this picks if all rows are one group, or none. */
  int[] picked(Batch rows) {
    return picked(rows, IntColumn.of(new int[rows.size()]), complete(rows));
  }

  private int[] picked(Batch rows, Column partitions, int[] candidates) {
    int count = 0;
    for (int row : candidates) {
      int best = count == 0 ? -1 : candidates[count - 1];
      if (best < 0 || Column.integer(partitions, best) != Column.integer(partitions, row)) {
        candidates[count++] = row;
      } else if ((compare(rows, row, best) < 0) == (fold == Folds.FIRST)) {
        candidates[count - 1] = row;
      }
    }
    return Arrays.copyOf(candidates, count);
  }

  private int compare(Batch rows, int row, int other) {
    int comparison = 0;
    for (int i = 0; i < order.size() && comparison == 0; i++) {
      Column column = rows.column(order.get(i).column());
      comparison = order.get(i).compare(column, row, column, other);
    }
    return comparison;
  }

  private int[] complete(Batch rows) {
    BitSet missing = new BitSet();
    required.forEach(column -> missing.or(rows.column(column).nulls()));
    int[] kept = new int[rows.size() - missing.cardinality()];
    for (int row = 0, count = 0; count < kept.length; row++) {
      if (!missing.get(row)) {
        kept[count++] = row;
      }
    }
    return kept;
  }

  private int[] sorted(Batch rows, Column partitions, int[] chosen, Execution execution) {
    Selection selection =
        chosen.length == rows.size() ? Selection.all(rows.size()) : Selection.of(chosen);
    List<Column> columns = new ArrayList<>(List.of(partitions.select(selection)));
    List<SortKey> keys = new ArrayList<>(List.of(new SortKey(0, false, false)));
    for (SortKey key : order) {
      keys.add(new SortKey(columns.size(), key.descending(), key.nullsFirst()));
      columns.add(rows.column(key.column()).select(selection));
    }
    int[] positions = RowOrder.of(new Batch(columns, chosen.length), keys, execution).rows();
    Arrays.setAll(positions, i -> chosen[positions[i]]);
    return positions;
  }

  private int[] withoutRepeats(Batch rows, Column partitions, int[] chosen) {
    List<Column> keys = new ArrayList<>(rows.project(arguments).select(chosen).columns());
    keys.add(partitions.select(chosen));
    int[] numbers = Folds.number(keys);
    int count = 0;
    for (int i = 0; i < chosen.length; i++) {
      if (numbers[i] == count) {
        chosen[count++] = chosen[i];
      }
    }
    return Arrays.copyOf(chosen, count);
  }
}
