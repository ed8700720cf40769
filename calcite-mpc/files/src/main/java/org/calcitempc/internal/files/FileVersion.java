package org.calcitempc.internal.files;

import com.google.common.math.LongMath;
import com.google.common.util.concurrent.Uninterruptibles;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.MappedSplit;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.TextPool;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * One version of a file, and those of its columns that are in memory. A column is loaded when a
 * query first reads it, if the schema's budget has room; otherwise the query streams the file. A
 * query whose filter rules out some zones reads only the others, and keeps nothing.
 */
final class FileVersion {
  private static final int MAX_RESIDENT_ROWS = Integer.MAX_VALUE - 8;
  private static final int MAX_PARTIAL_READS = 8;
  private static final Duration POLL = Duration.ofMillis(20);

  private final Stamps stamps;
  private final Contents contents;
  private final MemoryBudget budget;
  private final Map<Integer, Column> loaded = new ConcurrentHashMap<>();

  /** The bytes that loading a column took, so that one too large is not loaded in vain again. */
  private final Map<Integer, Long> measured = new ConcurrentHashMap<>();

  private final AtomicLong rowsReadInPart = new AtomicLong();
  private final ReentrantLock loading = new ReentrantLock();
  private volatile boolean released;
  private volatile boolean failed;

  /** The stamps of the data files, and of those options files that exist. */
  record Stamps(TableFiles.Listing listing, Map<Path, Stamp> files) {}

  FileVersion(Stamps stamps, Contents contents, MemoryBudget budget) {
    this.stamps = stamps;
    this.contents = contents;
    this.budget = budget;
  }

  Stamps stamps() {
    return stamps;
  }

  /** Returns whether a query has needed a part that could not be read, as it may be next time. */
  boolean hasFailed() {
    return failed;
  }

  Contents contents() {
    return contents;
  }

  /** Returns the given columns, which may repeat. Nothing is read until the source is opened. */
  Source source(List<Integer> columns, Cancellation cancellation) {
    return new Scan(columns, null, cancellation);
  }

  /** Returns the rows of some columns, which do not repeat, that a filter leaves to be read. */
  private BatchStream open(
      List<Integer> columns, @Nullable Predicate<Zone> wanted, Cancellation cancellation) {
    // Zones are not even looked at if the rows are in memory.
    boolean inMemory = contents.fault().isEmpty() && loaded.keySet().containsAll(columns);
    Contents chosen = choose(inMemory ? null : wanted);
    if (chosen == null) {
      return BatchStream.of(List.of());
    }
    Batch batch =
        loaded.keySet().containsAll(columns) || isDue(chosen)
            ? resident(columns, cancellation)
            : null;
    if (batch == null && chosen.rows() < contents.rows()) {
      batch = loadForOnce(chosen, columns, cancellation);
    }
    return batch != null
        ? BatchStream.of(List.of(batch))
        : chosen.stream(columns, DataFile.loading(cancellation));
  }

  private @Nullable Contents choose(@Nullable Predicate<Zone> wanted) {
    Contents chosen = wanted == null ? contents : contents.where(wanted);
    if (chosen != null && chosen.fault().isPresent()) {
      failed = true;
      chosen.checkWhole();
    }
    return chosen;
  }

  /** Returns whether to load all rows: once reading parts of them would have cost as much. */
  private boolean isDue(Contents chosen) {
    long all = contents.rows();
    return chosen.rows() == all
        || rowsReadInPart.addAndGet(
                Math.max(
                    chosen.rows(), LongMath.divide(all, MAX_PARTIAL_READS, RoundingMode.CEILING)))
            > all;
  }

  /** Reads on every thread what one query needs, if it fits beside what is loaded. */
  private @Nullable Batch loadForOnce(
      Contents chosen, List<Integer> columns, Cancellation cancellation) {
    long estimate = columns.stream().mapToLong(chosen::heapBytes).reduce(0, LongMath::saturatedAdd);
    if (chosen.rows() > MAX_RESIDENT_ROWS || released || !budget.tryReserve(estimate)) {
      return null;
    }
    try {
      return new Batch(chosen.load(columns, DataFile.loading(cancellation)), (int) chosen.rows());
    } catch (TextPool.TooLarge e) {
      return null;
    } finally {
      budget.release(estimate);
    }
  }

  /**
   * Returns the columns from memory, loading those that are missing; or null if they do not fit.
   */
  private @Nullable Batch resident(List<Integer> columns, Cancellation cancellation) {
    if (contents.rows() > MAX_RESIDENT_ROWS) {
      return null;
    }
    if (!loaded.keySet().containsAll(columns)) {
      while (!Uninterruptibles.tryLockUninterruptibly(loading, POLL)) {
        cancellation.check();
      }
      try {
        load(columns.stream().filter(i -> !loaded.containsKey(i)).toList(), cancellation);
      } finally {
        loading.unlock();
      }
    }
    List<Column> found = columns.stream().map(loaded::get).filter(Objects::nonNull).toList();
    return found.size() == columns.size() ? new Batch(found, (int) contents.rows()) : null;
  }

  /** Reserves an estimate, and then keeps as much as the columns turn out to take. */
  private void load(List<Integer> missing, Cancellation cancellation) {
    long estimate = missing.stream().mapToLong(this::heapBytes).reduce(0, LongMath::saturatedAdd);
    if (missing.isEmpty()
        || released
        || estimate == Long.MAX_VALUE
        || !budget.tryReserve(estimate)) {
      return;
    }
    List<Column> columns;
    try {
      columns = contents.load(missing, DataFile.loading(cancellation));
    } catch (TextPool.TooLarge e) {
      missing.stream()
          .filter(i -> contents.fields().get(i).type().kind() == Column.Kind.TEXT)
          .forEach(i -> measured.put(i, Long.MAX_VALUE));
      return;
    } finally {
      budget.release(estimate);
    }
    for (int i = 0; i < columns.size(); i++) {
      long bytes = columns.get(i).bytes();
      measured.put(missing.get(i), bytes);
      if (budget.tryReserve(bytes)) {
        loaded.put(missing.get(i), columns.get(i));
      }
    }
  }

  private long heapBytes(int column) {
    return measured.getOrDefault(column, contents.heapBytes(column));
  }

  /** Drops the columns. Queries that are running keep those that they have. */
  void release() {
    released = true;
    loaded.clear();
    budget.close();
  }

  private final class Scan implements Source {
    private final List<Integer> columns;
    private final @Nullable Predicate<Zone> wanted;
    private final Cancellation cancellation;
    private final List<Integer> distinct;
    private final Projection order;

    /** Takes a test of zones that have all the file's columns. */
    Scan(List<Integer> columns, @Nullable Predicate<Zone> wanted, Cancellation cancellation) {
      this.columns = columns;
      this.wanted = wanted;
      this.cancellation = cancellation;
      distinct = columns.stream().distinct().toList();
      order = new Projection(columns.stream().map(distinct::indexOf).toList());
    }

    @Override
    public List<Column.Kind> kinds() {
      return columns.stream().map(i -> contents.fields().get(i).type().kind()).toList();
    }

    @Override
    public Source where(Predicate<Zone> test) {
      Predicate<Zone> added = zone -> test.test(zone.project(columns));
      return new Scan(columns, wanted == null ? added : wanted.and(added), cancellation);
    }

    @Override
    public BatchStream open() {
      return MappedSplit.map(
          FileVersion.this.open(distinct, wanted, cancellation), order, cancellation);
    }

    @Override
    public List<Split> splits(int count) {
      Contents chosen = choose(wanted);
      Split empty = () -> BatchStream.of(List.of());
      return chosen == null
          ? List.of(empty)
          : MappedSplit.of(chosen.splits(distinct, count), order);
    }
  }

  private record Projection(List<Integer> order) implements MappedSplit.Mapping {
    @Override
    public Batch apply(Batch batch) {
      return batch.project(order);
    }
  }
}
