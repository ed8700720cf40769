package org.calcitempc.internal.spark;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.util.TaskCompletionListener;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** What code that runs in a Spark task needs. */
final class Tasks {
  private Tasks() {}

  /** Returns a check that throws once the running task is killed. */
  static Cancellation cancellation() {
    TaskContext task = TaskContext.get();
    return () -> {
      if (task.isInterrupted()) {
        throw new TaskKilledException("cancelled");
      }
    };
  }

  /** Returns a stream's batches that have rows, and closes it at its end or the task's. */
  static Iterator<Batch> iterate(BatchStream stream) {
    // Cleared at the end, or the task would keep the data of every stream that it has read.
    AtomicReference<@Nullable BatchStream> open = new AtomicReference<>(stream);
    Runnable close = () -> Optional.ofNullable(open.getAndSet(null)).ifPresent(BatchStream::close);
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> close.run());
    return iterate(stream, cancellation(), close);
  }

  /** Returns a stream's batches that have rows. Needs no task. */
  static Iterator<Batch> iterate(BatchStream stream, Cancellation cancellation, Runnable atEnd) {
    return new AbstractIterator<>() {
      @Override
      protected @Nullable Batch computeNext() {
        for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
          cancellation.check();
          if (batch.size() > 0) {
            return batch;
          }
        }
        atEnd.run();
        return endOfData();
      }
    };
  }

  /** Applies a function to each element as it is needed, and joins the results end to end. */
  static <T, R> Iterator<R> flatMap(Iterator<T> items, Function<T, Iterator<R>> function) {
    return Iterators.concat(Iterators.transform(items, function::apply));
  }

  /** Puts off work until its result is read, which a pass that skips the partition never does. */
  static <T> Iterator<T> lazily(Supplier<Iterator<T>> work) {
    return flatMap(List.of(work).iterator(), Supplier::get);
  }

  /** Joins consecutive batches, none of them empty, until they hold so many bytes. */
  static Iterator<Batch> chunks(Iterator<Batch> batches, long bytes) {
    return new AbstractIterator<>() {
      @Override
      protected @Nullable Batch computeNext() {
        List<Batch> parts = new ArrayList<>();
        for (long size = 0; size < bytes && batches.hasNext(); ) {
          Batch batch = batches.next();
          parts.add(batch);
          size += Math.max(batch.bytes(), batch.size());
        }
        return parts.isEmpty() ? endOfData() : Batch.concat(Source.of(parts.get(0)).kinds(), parts);
      }
    };
  }
}
