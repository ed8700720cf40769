package org.calcitempc.internal.runtime;

import java.util.concurrent.Executor;

/**
 * The means of one run of one join or operator.
 *
 * @param executor lends threads. Tasks never wait for one another or for the reader, and the
 *     calling thread works too, so a busy or refusing executor only costs time.
 * @param threads how many threads may work at once, the calling one included
 */
public record Execution(
    Executor executor,
    int threads,
    MemoryBudget memory,
    Cancellation cancellation,
    SpillFolder folder) {
  private static final int LEAST_PARALLEL_ROWS = 400_000;

  /** Creates means that spill to the folder of temporary files. */
  public Execution(Executor executor, int threads, MemoryBudget memory, Cancellation cancellation) {
    this(
        executor,
        threads,
        memory,
        cancellation,
        new SpillFolder(JoinOptions.DEFAULT.spillDirectory()));
  }

  /** Returns means that are only the calling thread, with no limit on memory. */
  public static Execution inline() {
    return new Execution(Runnable::run, 1, MemoryBudget.of(Long.MAX_VALUE), Cancellation.NEVER);
  }

  public Execution withMemory(MemoryBudget budget) {
    return new Execution(executor, threads, budget, cancellation, folder);
  }

  public Execution withThreads(int count) {
    return new Execution(executor, count, memory, cancellation, folder);
  }

  /** Returns these means for a pass over so many rows: one thread, if more would not pay. */
  public Execution forRows(long rows) {
    return rows < LEAST_PARALLEL_ROWS ? withThreads(1) : this;
  }

  public Execution withCancellation(Cancellation check) {
    return new Execution(executor, threads, memory, check, folder);
  }

  public Execution withFolder(SpillFolder other) {
    return new Execution(executor, threads, memory, cancellation, other);
  }
}
