package org.calcitempc.internal.page;

import java.util.function.Consumer;
import org.calcitempc.internal.vector.Batch;

/** Rows that can be read again and again, a little at a time. */
public interface Scannable {
  /** Hands over every row, in order, in batches of about so many bytes. */
  void scan(long batchBytes, Consumer<Batch> consumer);

  /** Gives back the disk space. */
  default void free() {}
}
