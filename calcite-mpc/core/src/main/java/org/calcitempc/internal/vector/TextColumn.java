package org.calcitempc.internal.vector;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A column of text, as codes into a pool. With few distinct values the pool is a dictionary, and
 * with many it holds each row's text in turn. Either way, choosing rows copies no text.
 */
public final class TextColumn extends Column {
  private static final long serialVersionUID = 1L;

  private final int[] codes;
  private final TextPool pool;

  /** A row that is NULL holds the code 0, so the pool must not be empty. */
  public TextColumn(int[] codes, TextPool pool, BitSet nulls) {
    super(nulls);
    this.codes = codes;
    this.pool = pool;
  }

  public int[] codes() {
    return codes;
  }

  public TextPool pool() {
    return pool;
  }

  @Override
  public Kind kind() {
    return Kind.TEXT;
  }

  @Override
  public int size() {
    return codes.length;
  }

  @Override
  public @Nullable String get(int row) {
    return isNull(row) ? null : pool.get(codes[row]);
  }

  /** A column that has fewer rows than its pool has texts counts for its share of the pool. */
  @Override
  public long bytes() {
    double share = Math.min(1, (double) codes.length / pool.size());
    return (long) Integer.BYTES * codes.length
        + (long) (share * pool.heapBytes())
        + nulls().size() / Byte.SIZE;
  }

  /** Returns the same texts in a pool that is no larger than the column. */
  @Override
  public TextColumn compact() {
    if (pool.size() <= Math.max(1, codes.length)) {
      return this;
    }
    ColumnBuilder copy = new ColumnBuilder(Kind.TEXT, codes.length);
    copy.addAll(this);
    return (TextColumn) copy.build();
  }

  @Override
  Column gather(Selection rows, BitSet gatheredNulls) {
    return new TextColumn(Gather.of(codes, rows), pool, gatheredNulls);
  }

  @Override
  void clear(int row) {
    codes[row] = 0;
  }

  private Object writeReplace() {
    return compact();
  }
}
