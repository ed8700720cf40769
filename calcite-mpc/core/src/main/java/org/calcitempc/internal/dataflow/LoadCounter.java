package org.calcitempc.internal.dataflow;

import com.google.common.primitives.ImmutableLongArray;

/** Counts what each server receives in one round, as if every cell were sent its own copy. */
public final class LoadCounter {
  private final long[] tuples;
  private final long[] bytes;

  public LoadCounter(int servers) {
    tuples = new long[servers];
    bytes = new long[servers];
  }

  /** Counts what a server receives. Any thread may. */
  public synchronized void add(int server, long moreTuples, long moreBytes) {
    tuples[server] += moreTuples;
    bytes[server] += moreBytes;
  }

  public synchronized RoundLoad load() {
    return new RoundLoad(ImmutableLongArray.copyOf(tuples), ImmutableLongArray.copyOf(bytes));
  }
}
