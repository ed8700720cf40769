package org.calcitempc.internal.operator;

import java.util.function.UnaryOperator;
import org.calcitempc.internal.data.Batch;
import org.calcitempc.internal.data.BatchStream;
import org.jspecify.annotations.Nullable;

/** Operations on streams of batches. */
public final class Batches {
  private Batches() {}

  static BatchStream map(BatchStream stream, UnaryOperator<Batch> function) {
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        Batch batch = stream.next();
        return batch == null ? null : function.apply(batch);
      }

      @Override
      public void close() {
        stream.close();
      }
    };
  }

  /** Returns the next batch that has a row, or null at the end. */
  public static @Nullable Batch nextRows(BatchStream stream) {
    Batch batch = stream.next();
    while (batch != null && batch.size() == 0) {
      batch = stream.next();
    }
    return batch;
  }
}
