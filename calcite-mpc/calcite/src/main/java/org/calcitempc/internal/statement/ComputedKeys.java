package org.calcitempc.internal.statement;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Batches;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;
import org.calcitempc.internal.vector.Zone;
import org.jspecify.annotations.Nullable;

/**
 * Appends to a batch the keys that are expressions.
 *
 * @param lenient whether a key is NULL where it fails. Otherwise it throws {@link EarlyFailure}.
 * @param isolated a key of which only the rows on which it fails are kept, or {@link #NONE}
 */
record ComputedKeys(List<Expr> keys, List<Column.Kind> kinds, boolean lenient, int isolated)
    implements Serializable {
  static final int NONE = -1;

  /** Rows between two looks at the cancellation. */
  private static final int STRIDE = 1 << 16;

  /** Returns a source with the keys. It can be split whenever its input can. */
  Source over(Source input, Cancellation cancellation) {
    if (keys.isEmpty()) {
      return input;
    }
    return new Source() {
      @Override
      public List<Column.Kind> kinds() {
        return Stream.concat(input.kinds().stream(), kinds.stream()).toList();
      }

      @Override
      public Source where(Predicate<Zone> wanted) {
        List<Integer> fields = Util.range(input.kinds().size());
        return over(input.where(zone -> wanted.test(zone.project(fields))), cancellation);
      }

      @Override
      public BatchStream open() {
        return Batches.map(input.open(), batch -> apply(batch, cancellation));
      }

      @Override
      public List<Split> splits(int wanted) {
        return input.splits(wanted).stream().map(ComputedKeys.this::over).toList();
      }
    };
  }

  private Source.Split over(Source.Split input) {
    return () -> Batches.map(input.open(), batch -> apply(batch, Cancellation.NEVER));
  }

  /** Returns the first failure of a key on an input, if it has one. */
  @Nullable RuntimeException failure(int key, Source input, Cancellation cancellation) {
    try (BatchStream stream = input.open()) {
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        for (Selection rows : strides(batch)) {
          cancellation.check();
          try {
            keys.get(key).evaluate(batch, rows);
          } catch (RuntimeException e) {
            return e;
          }
        }
      }
    }
    return null;
  }

  private static List<Selection> strides(Batch batch) {
    return IntStream.rangeClosed(0, Math.max(0, batch.size() - 1) / STRIDE)
        .map(i -> i * STRIDE)
        .mapToObj(from -> Selection.range(from, from + Math.min(STRIDE, batch.size() - from)))
        .toList();
  }

  private Batch apply(Batch input, Cancellation cancellation) {
    List<Column> columns = new ArrayList<>(input.columns());
    BitSet kept = null;
    for (int key = 0; key < keys.size(); key++) {
      BitSet failed = new BitSet(0);
      List<Column> parts = new ArrayList<>();
      for (Selection rows : strides(input)) {
        cancellation.check();
        parts.add(evaluate(key, input, rows, failed));
      }
      columns.add(ColumnBuilder.concat(parts));
      kept = isolated == key ? failed : kept;
    }
    Batch batch = new Batch(columns, input.size());
    return kept == null ? batch : batch.select(kept.stream().toArray());
  }

  private Column evaluate(int key, Batch input, Selection rows, BitSet failed) {
    try {
      return keys.get(key).evaluate(input, rows);
    } catch (RuntimeException e) {
      if (!lenient) {
        throw new EarlyFailure(e);
      }
    }
    ColumnBuilder values = new ColumnBuilder(kinds.get(key), rows.size());
    for (int row : rows.toArray()) {
      try {
        values.add(keys.get(key).evaluate(input, Selection.range(row, row + 1)), 0);
      } catch (RuntimeException e) {
        failed.set(row);
        values.add(null);
      }
    }
    return values.build();
  }
}
