package org.calcitempc.internal.engine;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.jspecify.annotations.Nullable;

/** The output of a join, which lets go of the join's data as soon as it ends or fails. */
public final class ThreadRun implements JoinRun {
  private final Supplier<JoinReport> measured;
  private final AtomicReference<@Nullable Open> open;
  private @Nullable Batch first;
  private volatile long rows;
  private boolean ended;

  private record Open(BatchStream output, Runnable release) {}

  /**
   * Creates a run.
   *
   * @param first a batch that was already taken from the output
   * @param measured the report so far, but for the output's rows
   * @param release frees the join's memory and disk
   */
  public ThreadRun(
      @Nullable Batch first, BatchStream output, Supplier<JoinReport> measured, Runnable release) {
    this.first = first;
    this.measured = measured;
    open = new AtomicReference<>(new Open(output, release));
  }

  @Override
  public @Nullable Batch next() {
    if (ended) {
      return null;
    }
    Open current = open.get();
    if (current == null) {
      throw new MpcException("The join was closed");
    }
    Batch batch;
    try {
      batch = first == null ? current.output().next() : first;
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
    first = null;
    if (batch == null) {
      ended = true;
      close();
    } else {
      rows += batch.size();
    }
    return batch;
  }

  @Override
  public void close() {
    Open current = open.getAndSet(null);
    if (current != null) {
      try {
        current.output().close();
      } finally {
        current.release().run();
      }
    }
  }

  @Override
  public JoinReport report() {
    JoinReport report = measured.get();
    return report.measured(report.loads(), rows, report.spill());
  }
}
