package org.calcitempc.internal.spill;

import java.util.Arrays;
import org.calcitempc.internal.dataflow.RoutingKeys;
import org.calcitempc.internal.expr.Expr;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.Selection;

/**
 * A Bloom filter of an atom's keys, as a condition on a column of another. It passes every row that
 * has a partner, and a few others.
 *
 * @param words a power of two of them. A key sets two bits of one.
 */
record KeyFilter(int column, long[] words) implements Expr {
  private static final int BITS_PER_KEY = 12;
  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;

  /** Returns the number of words for so many keys. */
  static long wordsFor(long keys) {
    return 2 * Long.highestOneBit(keys * BITS_PER_KEY / Long.SIZE + 1);
  }

  static void add(Column keys, long[] words) {
    for (int key : RoutingKeys.of(keys)) {
      words[word(key * MULTIPLIER, words)] |= bits(key * MULTIPLIER);
    }
  }

  private static int word(long hash, long[] words) {
    return (int) ((hash >>> 34) * words.length >>> 30);
  }

  private static long bits(long hash) {
    return 1L << (hash >>> 28) | 1L << (hash >>> 22);
  }

  @Override
  public Selection filter(Batch input, Selection rows) {
    int[] keys = RoutingKeys.of(input.column(column).select(rows));
    int[] kept = new int[keys.length];
    int count = 0;
    for (int i = 0; i < keys.length; i++) {
      long hash = keys[i] * MULTIPLIER;
      long missing = bits(hash) & ~words[word(hash, words)];
      kept[count] = rows.row(i);
      count += (int) (~(missing | -missing) >>> 63);
    }
    return rows.keep(kept, count);
  }

  @Override
  public Column evaluate(Batch input, Selection rows) {
    int[] keys = RoutingKeys.of(input.column(column).select(rows));
    return IntColumn.of(
        Arrays.stream(keys)
            .map(
                key ->
                    (bits(key * MULTIPLIER) & ~words[word(key * MULTIPLIER, words)]) == 0 ? 1 : 0)
            .toArray());
  }

  @Override
  public double cost(Batch input) {
    return input.column(column).kind().isIntegral() ? 2 : 20;
  }
}
