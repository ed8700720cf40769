package org.calcitempc.internal.page;

import java.util.Iterator;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.calcitempc.internal.vector.Batch;

/** Rows that can be read again and again, a little at a time. */
public interface Scannable {
  /**
   * Returns the rows in order, in batches of about so many bytes. Any thread may finish a batch,
   * which is most of the work.
   */
  Iterator<Supplier<Batch>> pieces(long batchBytes);

  /** Hands over every row, in order. */
  default void scan(long batchBytes, Consumer<Batch> consumer) {
    pieces(batchBytes).forEachRemaining(piece -> consumer.accept(piece.get()));
  }

  /** Gives back the disk space. */
  default void free() {}
}
