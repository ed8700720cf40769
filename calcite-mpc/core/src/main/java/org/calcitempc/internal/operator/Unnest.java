package org.calcitempc.internal.operator;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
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
  private static final List<@Nullable Object> PADDING = Collections.singletonList(null);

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
        int[] positions = new int[parents.length];
        BitSet missing = new BitSet(0);
        List<List<? extends @Nullable Object>> slices = new ArrayList<>();
        int count = 0;
        while (row < batch.size() && count < parents.length) {
          List<?> list = requireNonNullElse((List<?>) batch.column(width).get(row), List.of());
          int end = given + Math.min(list.size() - given, parents.length - count);
          if (list.isEmpty() && outer) {
            slices.add(PADDING);
            missing.set(count);
            parents[count++] = row;
          } else {
            slices.add(list.subList(given, end));
          }
          for (int position = given; position < end; position++) {
            parents[count] = row;
            positions[count++] = position + 1;
          }
          given = end;
          if (given == list.size()) {
            row++;
            given = 0;
          }
        }
        List<Column> columns = new ArrayList<>();
        for (Column column : batch.columns().subList(0, width)) {
          columns.add(column.select(Selection.of(parents, count)));
        }
        // A lone slice keeps its class, which may know a faster way than boxing each element.
        columns.add(
            unbox.apply(
                slices.size() == 1 ? slices.get(0) : Lists.newArrayList(Iterables.concat(slices))));
        columns.add(new IntColumn(Arrays.copyOf(positions, count), missing));
        return new Batch(columns, count);
      }
    };
  }
}
