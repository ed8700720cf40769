package org.calcitempc.internal.operator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.page.StoredRows;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/**
 * Merges sorted runs, a batch and not a row at a time. It reads a little ahead in each run. No
 * unread row can come before the least of the runs' last rows, so all up to that one are taken
 * together and put in order by the sort for memory. Of rows that tie, an earlier run's come first.
 */
final class RunMerge implements BatchStream {
  /** A run costs a block, the pages that are read ahead, and their copies while they are sorted. */
  private static final int PAGES_PER_RUN = 8;

  private final List<StoredRows> runs;
  private final List<Column.Kind> kinds;
  private final KeyOrder order;
  private final Execution execution;
  private final Reservation reservation;
  private final List<Reader> readers = new ArrayList<>();

  private RunMerge(List<StoredRows> runs, KeyOrder order, SpillSpace space) {
    this.runs = List.copyOf(runs);
    this.order = order;
    kinds = runs.get(0).kinds();
    execution = space.execution();
    reservation = new Reservation(space);
    reservation.resize(runs.size() * bytesPerRun(runs, space));
    runs.forEach(run -> readers.add(new Reader(run.read(0))));
  }

  /** Takes over some runs. If they are too many to read at once, neighbours are merged first. */
  static RunMerge of(List<StoredRows> runs, KeyOrder order, SpillSpace space) {
    // The other half is for what the operator does with the merged rows.
    int fanIn =
        (int) Math.max(2, Math.min(runs.size(), space.room() / 2 / bytesPerRun(runs, space)));
    List<StoredRows> left = runs;
    while (left.size() > fanIn) {
      List<StoredRows> merged = new ArrayList<>();
      for (int from = 0, to; from < left.size(); from = to) {
        int excess = merged.size() + left.size() - from - fanIn;
        to = Math.min(left.size(), from + Math.max(1, Math.min(fanIn, excess + 1)));
        merged.add(to - from == 1 ? left.get(from) : merge(left.subList(from, to), order, space));
      }
      left = merged;
    }
    return new RunMerge(left, order, space);
  }

  private static StoredRows merge(List<StoredRows> runs, KeyOrder order, SpillSpace space) {
    RowWriter writer = new RowWriter(space.file(), runs.get(0).kinds());
    Batches.forEach(new RunMerge(runs, order, space), writer::write);
    return writer.finish();
  }

  private static long bytesPerRun(List<StoredRows> runs, SpillSpace space) {
    long row = runs.stream().mapToLong(run -> run.bytes() / run.rows()).max().orElseThrow();
    return PAGES_PER_RUN * Math.max(space.file().blockSize(), row);
  }

  @Override
  public @Nullable Batch next() {
    execution.cancellation().check();
    readers.removeIf(reader -> !reader.readAhead());
    if (readers.isEmpty()) {
      close();
      return null;
    }
    int least = 0;
    Batch bound = readers.get(0).pages.getLast();
    for (int i = 1; i < readers.size(); i++) {
      Batch page = readers.get(i).pages.getLast();
      if (order.compare(page, page.size() - 1, bound, bound.size() - 1) < 0) {
        least = i;
        bound = page;
      }
    }
    List<Batch> parts = new ArrayList<>();
    int givers = 0;
    for (int i = 0; i < readers.size(); i++) {
      int before = parts.size();
      readers.get(i).take(bound, i <= least, parts);
      givers += parts.size() > before ? 1 : 0;
    }
    Batch all = Batch.concat(kinds, parts);
    return givers == 1 ? all : all.select(RowOrder.of(all, order.keys(), execution).rows());
  }

  @Override
  public void close() {
    readers.clear();
    runs.forEach(StoredRows::free);
    reservation.resize(0);
  }

  private final class Reader {
    private final BatchStream unread;
    private final Deque<Batch> pages = new ArrayDeque<>();

    Reader(BatchStream unread) {
      this.unread = unread;
    }

    /** Holds a whole page besides one that is partly taken, and returns whether rows are left. */
    boolean readAhead() {
      while (pages.size() < 2) {
        Batch page = unread.next();
        if (page == null) {
          break;
        }
        pages.add(page);
      }
      return !pages.isEmpty();
    }

    /** Hands over the rows that come before the last one of a page. */
    void take(Batch bound, boolean withTies, List<Batch> parts) {
      int last = bound.size() - 1;
      while (!pages.isEmpty()) {
        Batch page = pages.remove();
        int count = withTies ? order.upTo(page, bound, last) : order.before(page, bound, last);
        if (count > 0) {
          parts.add(page.slice(0, count));
        }
        if (count < page.size()) {
          pages.addFirst(page.slice(count, page.size()));
          return;
        }
      }
    }
  }
}
