package org.calcitempc.internal.operator;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * One run of an operator. It owns the inputs that it reads and the memory and disk that it takes.
 */
abstract class OperatorStream implements BatchStream {
  /** The operator's memory and disk, which are given back when the stream ends. */
  final SpillSpace space;

  final Execution execution;

  private final Set<BatchStream> opened = ConcurrentHashMap.newKeySet();
  private final List<SpillSpace> spaces = new CopyOnWriteArrayList<>();
  private volatile boolean closed;
  private @Nullable RuntimeException failure;

  OperatorStream(Execution execution) {
    space = new SpillSpace(execution);
    this.execution = space.execution();
  }

  /** Returns a space with blocks of another size, which ends with the stream too. */
  final SpillSpace anotherSpace(int blockSize) {
    SpillSpace another = new SpillSpace(execution, blockSize);
    spaces.add(another);
    return another;
  }

  /** Returns the next batch, which may be empty, or null at the end. */
  abstract @Nullable Batch produce();

  @Override
  public final @Nullable Batch next() {
    if (failure != null) {
      throw failure;
    }
    Batch batch = null;
    try {
      while (!closed) {
        execution.cancellation().check();
        batch = produce();
        if (batch == null || batch.size() > 0) {
          break;
        }
      }
      return batch;
    } catch (RuntimeException e) {
      batch = null;
      // A join above would take this for its own cue to go to disk.
      failure =
          e instanceof MemoryBudget.Exceeded
              ? new MpcException(String.valueOf(e.getMessage()), e)
              : e;
      throw failure;
    } finally {
      if (batch == null) {
        close();
      }
    }
  }

  /** Returns an input's batches, none of them empty. It is opened when the first is asked for. */
  final BatchStream read(Source input) {
    return new BatchStream() {
      private @Nullable BatchStream stream;
      private boolean ended;

      @Override
      public @Nullable Batch next() {
        if (ended) {
          return null;
        }

        if (stream == null) {
          stream = input.open();
          opened.add(stream);
        }
        Batch batch;
        do {
          batch = stream.next();
          execution.cancellation().check();
        } while (batch != null && batch.size() == 0);

        if (batch == null) {
          ended = true;
          opened.remove(stream);
          stream.close();
        }
        return batch;
      }
    };
  }

  @Override
  public final void close() {
    closed = true;
    try {
      opened.forEach(BatchStream::close);
    } finally {
      opened.clear();
      spaces.forEach(SpillSpace::close);
      space.close();
    }
  }
}
