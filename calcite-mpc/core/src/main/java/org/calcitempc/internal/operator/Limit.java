package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** Skips some rows and gives at most so many of the rest. It reads no further than it must. */
public record Limit(Source input, long offset, long fetch, Execution execution) implements Source {
  @Override
  public List<Column.Kind> kinds() {
    return input.kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private final BatchStream batches = read(input);
      private long toSkip = offset;
      private long toGive = fetch;

      @Override
      @Nullable Batch produce() {
        Batch batch = toGive == 0 ? null : batches.next();
        if (batch == null) {
          return null;
        }
        int from = (int) Math.min(toSkip, batch.size());
        int count = (int) Math.min(toGive, batch.size() - from);
        toSkip -= from;
        toGive -= count;
        if (toGive == 0) {
          close();
        }
        return batch.select(Selection.range(from, from + count));
      }
    };
  }
}
