package org.calcitempc.internal.page;

import com.google.common.math.LongMath;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Lasting;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/**
 * The memory and the disk of one run of an operator. Its file is created when the first block is
 * written, and closing it gives back both, from any thread.
 */
public final class SpillSpace implements Lasting {
  /** What an operator works with however little is left, so that it neither waits nor fails. */
  public static final long LEAST_BYTES = 32 << 10;

  private static final int LEAST_BLOCK = 1 << 10;
  private static final int MOST_BLOCK = 64 << 10;
  private static final int MOST_BATCH_BYTES = 256 << 10;

  private final Execution execution;
  private int blockSize;
  private @Nullable SpillFile file;
  private boolean closed;

  /** Creates a space whose blocks suit the room that it has when it first needs them. */
  public SpillSpace(Execution execution) {
    this(execution, 0);
  }

  public SpillSpace(Execution execution, int blockSize) {
    this.execution = execution.withMemory(execution.memory().child());
    this.blockSize = blockSize;
  }

  /** Returns the means, with the budget that this space gives back. */
  public Execution execution() {
    return execution;
  }

  /** Returns what the operator holds and what it could yet take. */
  public long room() {
    MemoryBudget memory = execution.memory();
    return Math.max(LEAST_BYTES, LongMath.saturatedAdd(memory.reserved(), memory.available()));
  }

  /** Returns the size of the batches in which rows go to disk and come back. */
  public long batchBytes() {
    return Math.min(MOST_BATCH_BYTES, room() / 16);
  }

  public synchronized SpillFile file() {
    if (closed) {
      throw new MpcException("The statement was closed");
    }
    if (file == null) {
      if (blockSize == 0) {
        blockSize =
            (int) Math.max(LEAST_BLOCK, Math.min(MOST_BLOCK, Long.highestOneBit(room() / 1024)));
      }
      file = SpillFile.pinning(execution.folder().path(), blockSize);
    }
    return file;
  }

  @Override
  public synchronized void close() {
    if (file != null) {
      file.close();
      Traffic traffic = file.traffic();
      execution.folder().count(traffic.bytesWritten(), traffic.bytesRead());
      file = null;
    }
    closed = true;
    execution.memory().close();
  }
}
