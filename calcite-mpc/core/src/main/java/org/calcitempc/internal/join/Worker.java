package org.calcitempc.internal.join;

import org.jspecify.annotations.Nullable;

/** Takes morsels from a workload, keeping its caches for as long as they have one order. */
final class Worker implements AutoCloseable {
  private final Workload workload;
  private @Nullable Enumerator enumerator;
  private int morsel = -1;

  Worker(Workload workload) {
    this.workload = workload;
  }

  /** Returns the enumerator of an unfinished morsel, or null when none is left to take. */
  @Nullable Enumerator current() {
    if (enumerator != null && !enumerator.isDone()) {
      return enumerator;
    }
    morsel = workload.take();
    if (morsel < 0) {
      close();
      return null;
    }
    Morsel next = workload.get(morsel);
    if (enumerator == null || enumerator.search().order() != next.cell().order()) {
      close();
      enumerator = new Enumerator(new Search(workload, next.cell()));
    }
    enumerator.start(next);
    return enumerator;
  }

  /** Returns the position of the current morsel in the workload. */
  int morsel() {
    return morsel;
  }

  @Override
  public void close() {
    if (enumerator != null) {
      enumerator.search().close();
      enumerator = null;
    }
  }
}
