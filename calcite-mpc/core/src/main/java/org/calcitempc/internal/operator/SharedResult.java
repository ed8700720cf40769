package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.page.SpillSpace;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Lasting;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a source, computed for its first reader and kept for the others until it is closed.
 */
public final class SharedResult implements Source, Lasting {
  private final Source input;
  private final Execution statement;
  private volatile @Nullable SpillSpace kept;
  private @Nullable SpillBuffer rows;

  /**
   * Creates a result.
   *
   * @param statement whose budget is charged for the rows, since they outlive any one reader
   */
  public SharedResult(Source input, Execution statement) {
    this.input = input;
    this.statement = statement;
  }

  @Override
  public List<Column.Kind> kinds() {
    return input.kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(statement) {
      private @Nullable BatchStream batches;

      @Override
      @Nullable Batch produce() {
        if (batches == null) {
          batches = rowsOf(read(input.whole())).open();
        }
        return batches.next();
      }
    };
  }

  private synchronized SpillBuffer rowsOf(BatchStream unread) {
    if (rows == null || kept == null) {
      rows = null;
      SpillSpace space = new SpillSpace(statement);
      kept = space;
      try {
        SpillBuffer buffer = new SpillBuffer(kinds(), space);
        Batches.forEach(unread, buffer::add);
        rows = buffer;
      } catch (RuntimeException | Error e) {
        close();
        throw e;
      }
    }
    return rows;
  }

  /** Gives back the memory or the file, from any thread. A later reader computes the rows anew. */
  @Override
  public void close() {
    SpillSpace space = kept;
    kept = null;
    if (space != null) {
      space.close();
    }
  }
}
