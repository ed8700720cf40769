package org.calcitempc.internal.operator;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * Repeats each row for every element of the list in its last column. In place of the list it gives
 * the element, and then its position, from 1.
 *
 * @param outer whether a row that has no elements is given once, with NULLs
 * @param unbox makes a column of elements
 */
public record Unnest(
    Source input,
    boolean outer,
    Function<List<? extends @Nullable Object>, Column> unbox,
    List<Column.Kind> kinds,
    Execution execution)
    implements Source {
  @Override
  public BatchStream open() {
    return new OperatorStream(execution) {
      private final BatchStream batches = read(input);
      private @Nullable Batch current;
      private int row;
      private int given;

      @Override
      @Nullable Batch produce() {
        if (current == null || row == current.size()) {
          current = batches.next();
          row = 0;
        }
        return current == null ? null : nextElements(current);
      }

      private Batch nextElements(Batch batch) {
        int width = batch.columns().size() - 1;
        int[] parents = new int[Morsels.ROWS];
        List<@Nullable Object> elements = new ArrayList<>();
        ColumnBuilder positions = new ColumnBuilder(Column.Kind.INT, 0);
        while (row < batch.size() && elements.size() < parents.length) {
          List<?> list = (List<?>) batch.column(width).get(row);
          int size = list == null ? 0 : list.size();
          if (size == 0 && outer) {
            parents[elements.size()] = row;
            elements.add(null);
            positions.add(null);
          }
          while (list != null && given < size && elements.size() < parents.length) {
            parents[elements.size()] = row;
            elements.add(list.get(given++));
            positions.addLong(given);
          }
          if (given == size) {
            row++;
            given = 0;
          }
        }
        List<Column> columns = new ArrayList<>();
        for (Column column : batch.columns().subList(0, width)) {
          columns.add(column.select(Selection.of(parents, elements.size())));
        }
        columns.add(unbox.apply(elements));
        columns.add(positions.build());
        return new Batch(columns, elements.size());
      }
    };
  }
}
