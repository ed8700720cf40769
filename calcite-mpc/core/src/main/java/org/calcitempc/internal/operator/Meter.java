package org.calcitempc.internal.operator;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.calcitempc.internal.runtime.SpillFolder;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Top;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * Counts the rows that an operator gives, the bytes that it spills, and the time that it takes
 * besides its inputs' time.
 */
public final class Meter {
  /** The time that each thread has spent in measured calls that have returned. */
  private static final ThreadLocal<long[]> MEASURED = ThreadLocal.withInitial(() -> new long[1]);

  private final AtomicLong rows = new AtomicLong();
  private final AtomicLong nanos = new AtomicLong();

  private final AtomicLong written = new AtomicLong();
  private final AtomicLong read = new AtomicLong();

  /** Returns a folder whose traffic counts here. */
  public SpillFolder folder(Path path) {
    return new SpillFolder(path, written, read);
  }

  public long bytesWritten() {
    return written.get();
  }

  public long bytesRead() {
    return read.get();
  }

  public long rows() {
    return rows.get();
  }

  public long nanos() {
    return nanos.get();
  }

  /** Returns the same source, measured. What other processes read of it is not. */
  public Source measure(Source source) {
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return source.kinds();
      }

      @Override
      public Source keeping(Top top) {
        return measure(source.keeping(top));
      }

      @Override
      public @Nullable Source inParts(PartOperator operator) {
        Source parts = source.inParts(operator);
        return parts == null ? null : measure(parts);
      }

      @Override
      public Source where(Predicate<Zone> wanted) {
        return measure(source.where(wanted));
      }

      @Override
      public Source whole() {
        return measure(source.whole());
      }

      @Override
      public List<Split> splits(int wanted) {
        return source.splits(wanted);
      }

      @Override
      public BatchStream open() {
        return measure(timed(source::open));
      }
    };
  }

  private BatchStream measure(BatchStream stream) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        Batch batch = Meter.this.<@Nullable Batch>timed(stream::next);
        rows.addAndGet(batch == null ? 0 : batch.size());
        return batch;
      }

      @Override
      public void close() {
        stream.close();
      }
    };
  }

  private <T extends @Nullable Object> T timed(Supplier<T> call) {
    long[] measured = MEASURED.get();
    long before = measured[0];
    long start = System.nanoTime();
    T result = call.get();
    long elapsed = System.nanoTime() - start;
    nanos.addAndGet(elapsed - (measured[0] - before));
    measured[0] = before + elapsed;
    return result;
  }
}
