package org.calcitempc.internal.statement;

import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.linq4j.AbstractEnumerable;
import org.apache.calcite.linq4j.Enumerator;
import org.apache.calcite.runtime.FlatLists;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.jspecify.annotations.Nullable;

/**
 * The result of a pipeline, which can be read as batches or as Calcite's rows: an array, or the
 * value itself if there is one column.
 */
public final class BatchEnumerable extends AbstractEnumerable<@Nullable Object> {
  private static final Batch NO_ROWS = new Batch(List.of(), 0);

  /** Rows between two looks at the cancellation; Calcite may work long on each. */
  private static final int STRIDE = 16;

  private final Supplier<BatchStream> batches;
  private final List<Representation> fields;
  private final Cancellation cancellation;

  public BatchEnumerable(
      Supplier<BatchStream> batches, List<Representation> fields, Cancellation cancellation) {
    this.batches = batches;
    this.fields = fields;
    this.cancellation = cancellation;
  }

  /** Returns how the batches hold each field. */
  public List<Representation> fields() {
    return fields;
  }

  /** Runs the pipeline. No batch is empty. */
  public BatchStream open() {
    return batches.get();
  }

  /** Returns the same rows, with something to do when a run of them fails or is closed. */
  BatchEnumerable followedBy(Runnable afterwards) {
    Supplier<BatchStream> followed =
        () ->
            new BatchStream() {
              private final BatchStream stream = open();

              @Override
              public @Nullable Batch next() {
                try {
                  return stream.next();
                } catch (RuntimeException | Error e) {
                  close();
                  throw e;
                }
              }

              @Override
              public void close() {
                try {
                  stream.close();
                } finally {
                  afterwards.run();
                }
              }
            };
    return new BatchEnumerable(followed, fields, cancellation);
  }

  @Override
  public Enumerator<@Nullable Object> enumerator() {
    return new Rows();
  }

  /** Starts the work at the first row asked for, since Calcite opens inputs that it never reads. */
  private final class Rows implements Enumerator<@Nullable Object> {
    private final Representation[] forms = fields.toArray(Representation[]::new);
    private @Nullable BatchStream stream;
    private Batch batch = NO_ROWS;
    private Column[] columns = {};
    private int row;
    private @Nullable Object current;

    @Override
    public @Nullable Object current() {
      return current;
    }

    @Override
    public boolean moveNext() {
      if (row == batch.size() && !nextBatch()) {
        return false;
      }
      if (row % STRIDE == 0) {
        cancellation.check();
      }
      if (columns.length == 1) {
        current = forms[0].box(columns[0], row);
      } else if (columns.length == 0) {
        current = FlatLists.COMPARABLE_EMPTY_LIST;
      } else {
        @Nullable Object[] values = new Object[columns.length];
        for (int i = 0; i < values.length; i++) {
          values[i] = forms[i].box(columns[i], row);
        }
        current = values;
      }
      row++;
      return true;
    }

    private boolean nextBatch() {
      if (stream == null) {
        stream = open();
      }
      Batch next = stream.next();
      batch = next == null ? NO_ROWS : next;
      columns = batch.columns().toArray(Column[]::new);
      row = 0;
      return next != null;
    }

    @Override
    public void reset() {
      close();
      stream = null;
    }

    @Override
    public void close() {
      batch = NO_ROWS;
      row = 0;
      if (stream != null) {
        stream.close();
      }
    }
  }
}
