package org.calcitempc.internal.operator;

import java.util.List;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.SortKey;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/** Gives the rows in the order of some keys. Rows that tie keep their order. */
public record Sort(Source input, List<SortKey> keys, Execution execution) implements Source {
  @Override
  public List<Column.Kind> kinds() {
    return input.kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private @Nullable BatchStream sorted;

      @Override
      @Nullable Batch produce() {
        if (sorted == null) {
          RowSorter sorter = new RowSorter(kinds(), keys, space);
          Batches.forEach(read(input), sorter::add);
          sorted = sorter.sorted();
        }
        return sorted.next();
      }
    };
  }
}
