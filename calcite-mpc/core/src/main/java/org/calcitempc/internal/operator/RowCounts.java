package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.calcitempc.internal.aggregate.GroupTable;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * How often each row has been counted, NULLs being equal. Rows are dealt by their hash to one table
 * for each thread. Once memory is full the tables take no new rows, but go on counting those that
 * they have.
 */
final class RowCounts {
  /** The most rows to hand over at once, so that no thread works long without a check. */
  private static final int STRIDE = 16 * Morsels.ROWS;

  private static final int MOST_TABLES = 16;

  /** What a table may hold before its arrays could grow past their greatest length. */
  private static final long MOST_TABLE_BYTES = 1 << 30;

  /** A table that doubles holds its old and its new arrays at once. */
  private static final int GROWTH = 3;

  private static final int LEAST_STRIDE = 16;

  /** What becomes of a row, besides being dropped. */
  private static final byte PASSED = 1;

  private static final byte UNKNOWN = 2;

  private final Execution execution;
  private final Reservation reservation;

  /** Measures the tables. One that failed in the middle of a batch would have lost rows. */
  private final MemoryBudget used = MemoryBudget.of(Long.MAX_VALUE);

  private final List<Table> tables = new ArrayList<>();
  private final int columns;
  private boolean full;

  /** What a row does to its count, and whether it is then passed on. */
  enum Step {
    /** Adds one, and passes nothing on. */
    COUNT,
    /** Passes a row that has no count, and gives it one. */
    FIRST,
    /** Passes a row that has a count, and clears it. */
    TAKE_ALL,
    /** Passes a row that has a count, and takes one from it. */
    TAKE_ONE,
    /** Takes one from a row that has a count, and passes the others. */
    CANCEL_ONE;

    boolean adds() {
      return this == COUNT || this == FIRST;
    }
  }

  RowCounts(int columns, SpillSpace space) {
    this.columns = columns;
    execution = space.execution();
    reservation = new Reservation(space);
    clear();
  }

  /** Forgets every row. */
  void clear() {
    tables.clear();
    used.release(used.reserved());
    reservation.resize(0);
    full = false;
    while (tables.size() < Math.min(MOST_TABLES, execution.threads())) {
      tables.add(new Table());
    }
  }

  /** Returns about what a batch adds to the tables if all its rows are new. */
  private static long bytesOf(Batch batch) {
    return 2L * Long.BYTES * (batch.columns().size() + 2) * batch.size() + 2 * batch.bytes();
  }

  /** Returns a stream's rows in batches that are worth many threads, as far as there is room. */
  static BatchStream inStrides(BatchStream input, List<Column.Kind> kinds, SpillSpace space) {
    return new BatchStream() {
      private @Nullable Batch current;
      private int from;
      private long wanted = 1;
      private int stride = STRIDE;

      @Override
      public @Nullable Batch next() {
        List<Batch> parts = new ArrayList<>();
        int rows = 0;
        while (rows < Math.min(wanted, stride)) {
          if (current == null || from == current.size()) {
            current = input.next();
            from = 0;
            if (current == null) {
              break;
            }
            long fitting = space.room() / (8 * GROWTH) / (bytesOf(current) / current.size());
            stride = (int) Math.max(LEAST_STRIDE, Math.min(STRIDE, fitting));
          }
          int count = Math.min(current.size() - from, stride);
          parts.add(current.select(Selection.range(from, from + count)));
          from += count;
          rows += count;
        }
        wanted = Math.max(1, Math.min(STRIDE, 2L * rows));
        return parts.isEmpty() ? null : Batch.concat(kinds, parts);
      }
    };
  }

  /**
   * Takes a step for each row, in order, and returns those that are passed on.
   *
   * @param overflow gets the rows for which the tables had no room. All that are equal to one of
   *     them follow it there.
   */
  Batch apply(Batch batch, Step step, Consumer<Batch> overflow) {
    if (step.adds() && !full) {
      long after = used.reserved() + bytesOf(batch);
      full = after > MOST_TABLE_BYTES * tables.size() || !reservation.tryResize(GROWTH * after);
    }
    byte[] fates = fates(batch, step);
    if (full) {
      overflow.accept(select(batch, fates, UNKNOWN));
    }
    return select(batch, fates, PASSED);
  }

  /** As the other, for tables that are cleared before they can grow large. */
  Batch apply(Batch batch, Step step) {
    return select(batch, fates(batch, step), PASSED);
  }

  private byte[] fates(Batch batch, Step step) {
    byte[] fates = new byte[batch.size()];
    int[] owners = tables.size() == 1 ? new int[batch.size()] : RowHashes.of(batch, execution);
    Parallel.forEach(
        batch.size() < Morsels.ROWS ? execution.withThreads(1) : execution,
        tables.size(),
        index -> {
          int[] rows = new int[owners.length + 1];
          int count = 0;
          long tableCount = tables.size();
          for (int row = 0; row < owners.length; row++) {
            rows[count] = row;
            count += owners[row] * tableCount >>> 31 == index ? 1 : 0;
          }
          if (count > 0) {
            tables
                .get(index)
                .apply(batch, Selection.all(owners.length).keep(rows, count), step, fates);
          }
        });
    reservation.resize(used.reserved());
    return fates;
  }

  private static Batch select(Batch batch, byte[] fates, byte fate) {
    int[] kept = new int[batch.size() + 1];
    int count = 0;
    for (int row = 0; row < fates.length; row++) {
      kept[count] = row;
      count += fates[row] == fate ? 1 : 0;
    }
    return batch.select(Selection.all(batch.size()).keep(kept, count));
  }

  private final class Table {
    private final GroupTable groups = new GroupTable(columns, used);
    private long[] counts = {};

    void apply(Batch batch, Selection rows, Step step, byte[] fates) {
      List<Column> keys = batch.select(rows).columns();
      int known = groups.size();
      int[] ids =
          step.adds() && !full ? groups.add(keys, rows.size()) : groups.find(keys, rows.size());
      for (int i = 0; full && i < rows.size(); i++) {
        fates[rows.row(i)] = ids[i] < 0 ? UNKNOWN : 0;
      }
      if (step == Step.FIRST) {
        // Every row of the table has a count, so none need be stored.
        boolean[] seen = new boolean[groups.size() - known];
        for (int i = 0; i < rows.size(); i++) {
          if (ids[i] >= known && !seen[ids[i] - known]) {
            seen[ids[i] - known] = true;
            fates[rows.row(i)] = PASSED;
          }
        }
        return;
      }
      if (groups.size() > counts.length) {
        int length = Math.max(groups.size(), counts.length + counts.length / 2);
        used.reserve((long) Long.BYTES * (length - counts.length));
        counts = Arrays.copyOf(counts, length);
      }
      for (int i = 0; i < rows.size(); i++) {
        int id = ids[i];
        if (id < 0 && full) {
          continue;
        }
        if (step == Step.COUNT) {
          counts[id]++;
        } else if (id >= 0 && counts[id] > 0) {
          counts[id] = step == Step.TAKE_ALL ? 0 : counts[id] - 1;
          fates[rows.row(i)] = step == Step.CANCEL_ONE ? 0 : PASSED;
        } else {
          fates[rows.row(i)] = step == Step.CANCEL_ONE ? PASSED : 0;
        }
      }
    }
  }
}
