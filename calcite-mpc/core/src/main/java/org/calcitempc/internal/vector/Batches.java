package org.calcitempc.internal.vector;

import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Streams made from batches and from other streams. */
public final class Batches {
  private Batches() {}

  /** Applies a function to each batch. Closing the result closes the stream. */
  public static BatchStream map(BatchStream stream, UnaryOperator<Batch> function) {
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

  /** Returns the batches of one stream and then of another. Closing the result closes both. */
  public static BatchStream concat(BatchStream first, BatchStream second) {
    return new BatchStream() {
      private boolean past;

      @Override
      public @Nullable Batch next() {
        Batch batch = past ? null : first.next();
        past = batch == null;
        return past ? second.next() : batch;
      }

      @Override
      public void close() {
        try {
          first.close();
        } finally {
          second.close();
        }
      }
    };
  }

  /** Returns a batch's rows in order, in batches of about so many bytes. */
  public static BatchStream slices(Batch batch, long bytes) {
    int rows = rowsWithin(batch, bytes);
    return new BatchStream() {
      private int from;

      @Override
      public @Nullable Batch next() {
        int start = from;
        int size = Math.min(rows, batch.size() - start);
        from += size;
        return size == 0 ? null : batch.select(Selection.range(start, from));
      }
    };
  }

  /** Returns how many of a batch's rows take about so many bytes, on average; at least 1. */
  public static int rowsWithin(Batch batch, long bytes) {
    long total = Math.max(batch.bytes(), (long) Integer.BYTES * batch.size());
    return (int) Math.max(1, batch.size() * Math.min(1, (double) bytes / Math.max(1, total)));
  }

  /** Hands over every batch that is left of a stream. */
  public static void forEach(BatchStream stream, Consumer<Batch> consumer) {
    for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
      consumer.accept(batch);
    }
  }
}
