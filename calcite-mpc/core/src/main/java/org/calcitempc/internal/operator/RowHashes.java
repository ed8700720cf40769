package org.calcitempc.internal.operator;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.DoubleColumn;
import org.calcitempc.internal.vector.TextColumn;
import org.calcitempc.internal.vector.TextPool;
import org.calcitempc.internal.vector.Utf8;
import org.calcitempc.internal.vector.WideColumn;

/** Hashes of whole rows, which are equal for equal rows whichever kinds of column hold them. */
final class RowHashes {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private RowHashes() {}

  /** Returns 31 bits for each row. */
  static int[] of(Batch batch, Execution execution) {
    int[] hashes = new int[batch.size()];
    Parallel.forEach(
        execution,
        (batch.size() + Morsels.ROWS - 1) / Morsels.ROWS,
        morsel -> {
          int from = morsel * Morsels.ROWS;
          int to = Math.min(batch.size(), from + Morsels.ROWS);
          for (Column column : batch.columns()) {
            for (int row = from; row < to; row++) {
              hashes[row] = (int) ((hashes[row] + hash(column, row)) * GOLDEN_RATIO >>> 33);
            }
          }
        });
    return hashes;
  }

  private static long hash(Column column, int row) {
    if (column.kind().isIntegral()) {
      return Column.integer(column, row);
    }
    if (column.isNull(row)) {
      return 0;
    }
    if (column instanceof TextColumn text) {
      return text.pool().hash(text.codes()[row]);
    }
    if (column instanceof DoubleColumn doubles) {
      return Double.hashCode(doubles.values()[row] + 0.0);
    }
    if (column instanceof WideColumn wide) {
      return wide.low()[row];
    }
    Object value = requireNonNull(column.get(row));
    if (value instanceof String text) {
      byte[] bytes = Utf8.encode(text);
      return TextPool.hash(bytes, 0, bytes.length);
    }
    if (value instanceof Double number) {
      return Double.hashCode(number + 0.0);
    }
    if (value instanceof BigDecimal decimal) {
      BigDecimal plain = decimal.stripTrailingZeros();
      return plain.scale() > 0 ? plain.hashCode() : plain.longValue();
    }
    return value instanceof Number number ? number.longValue() : value.hashCode();
  }
}
