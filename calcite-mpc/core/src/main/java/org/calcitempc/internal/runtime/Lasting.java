package org.calcitempc.internal.runtime;

/** Memory or disk that outlives its readers, and that any thread may give back, more than once. */
public interface Lasting extends AutoCloseable {
  @Override
  void close();
}
