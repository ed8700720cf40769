package org.calcitempc.internal.operator;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;

/**
 * A filter for a reader that holds all rows. A table that is in memory gives one batch, which
 * remembers where its rows came from, so that a join can use the encodings that the table keeps.
 */
record WholeFilter(Calc filter) implements Source {
  private static final int ROWS_PER_TASK = 16 * Selection.VECTOR_SIZE;

  @Override
  public List<Column.Kind> kinds() {
    return filter.kinds();
  }

  @Override
  public BatchStream open() {
    return new OperatorStream(filter.execution()) {
      private final BatchStream input = read(filter.input());
      private @Nullable BatchStream rest;

      @Override
      @Nullable Batch produce() {
        if (rest != null) {
          return rest.next();
        }
        Batch first = input.next();
        boolean whole =
            first != null
                && first.size() > ROWS_PER_TASK
                && first.bytes() < execution.memory().available() / 8;
        Iterator<Batch> unread = Stream.ofNullable(whole ? null : first).iterator();
        BatchStream others =
            () -> unread.hasNext() ? unread.next() : first == null ? null : input.next();
        rest =
            read(
                new Calc(
                    Source.once(filter.input().kinds(), others),
                    filter.program(),
                    kinds(),
                    execution));
        return whole ? apply(requireNonNull(first), execution) : rest.next();
      }
    };
  }

  private Batch apply(Batch batch, Execution execution) {
    Expr condition = requireNonNull(filter.program().condition());
    Selection[] passed = new Selection[(batch.size() - 1) / Selection.VECTOR_SIZE + 1];
    Parallel.forEach(
        execution,
        (batch.size() - 1) / ROWS_PER_TASK + 1,
        task -> {
          int end = (int) Math.min(batch.size(), (task + 1L) * ROWS_PER_TASK);
          for (int from = task * ROWS_PER_TASK; from < end; from += Selection.VECTOR_SIZE) {
            Selection vector = Selection.range(from, Math.min(end, from + Selection.VECTOR_SIZE));
            passed[from / Selection.VECTOR_SIZE] = condition.filter(batch, vector);
          }
        });
    Selection rows = Selection.concat(passed);
    List<Column> columns =
        Parallel.map(
            execution,
            filter.program().fields(),
            field -> batch.column(field.column()).subset(rows));
    return new Batch(columns, rows.size());
  }
}
