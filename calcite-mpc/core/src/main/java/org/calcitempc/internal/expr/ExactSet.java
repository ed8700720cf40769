package org.calcitempc.internal.expr;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/** Whether an exact number is in some ranges: by one subtraction, a bitmap, a hash or a search. */
public final class ExactSet implements ValueTest {
  private static final long serialVersionUID = 1L;
  private static final BigDecimal LEAST = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal GREATEST = BigDecimal.valueOf(Long.MAX_VALUE);
  private static final long SMALL_BITMAP = 1 << 18;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final List<ValueRange<BigDecimal>> ranges;

  /** 1 if the numbers outside the ranges pass, else 0. */
  private final int flip;

  // The first and the last long of each range that has any.
  private final long[] firsts;
  private final long[] lasts;

  /** A bit for each number from the first on, and a last one that is clear. */
  private final long @Nullable [] bitmap;

  /** Single numbers by their hash. An empty slot holds the first, which so is always found. */
  private final long @Nullable [] table;

  /**
   * Creates a test.
   *
   * @param ranges ascending and disjoint
   */
  public ExactSet(List<ValueRange<BigDecimal>> ranges, boolean negated) {
    this.ranges = List.copyOf(ranges);
    this.flip = negated ? 1 : 0;
    List<long[]> whole = new ArrayList<>();
    for (ValueRange<BigDecimal> range : ranges) {
      BigDecimal first = first(range.low(), range.hasLow()).max(LEAST);
      BigDecimal last = last(range.high(), range.hasHigh()).min(GREATEST);
      if (first.compareTo(last) <= 0) {
        whole.add(new long[] {first.longValueExact(), last.longValueExact()});
      }
    }
    firsts = whole.stream().mapToLong(range -> range[0]).toArray();
    lasts = whole.stream().mapToLong(range -> range[1]).toArray();
    bitmap = firsts.length > 1 ? bitmap(firsts, lasts) : null;
    table =
        bitmap == null && firsts.length > 1 && Arrays.equals(firsts, lasts) ? table(firsts) : null;
  }

  private static BigDecimal first(@Nullable BigDecimal low, boolean included) {
    if (low == null) {
      return LEAST;
    }
    return included
        ? low.setScale(0, RoundingMode.CEILING)
        : low.setScale(0, RoundingMode.FLOOR).add(BigDecimal.ONE);
  }

  private static BigDecimal last(@Nullable BigDecimal high, boolean included) {
    return high == null ? GREATEST : first(high.negate(), included).negate();
  }

  private static long @Nullable [] bitmap(long[] firsts, long[] lasts) {
    long span = lasts[lasts.length - 1] - firsts[0];
    if (span < 0 || span > Math.min(1 << 30, Math.max(SMALL_BITMAP, 256L * firsts.length))) {
      return null;
    }
    BitSet bits = new BitSet();
    for (int i = 0; i < firsts.length; i++) {
      bits.set((int) (firsts[i] - firsts[0]), (int) (lasts[i] - firsts[0]) + 1);
    }
    return Arrays.copyOf(bits.toLongArray(), (int) (span + 1) / Long.SIZE + 1);
  }

  private static long[] table(long[] points) {
    long[] table = new long[Math.max(256, Integer.highestOneBit(points.length) << 3)];
    Arrays.fill(table, points[0]);
    for (long point : points) {
      table[find(table, points[0], point)] = point;
    }
    return table;
  }

  private static int find(long[] table, long empty, long value) {
    int slot = (int) (value * GOLDEN_RATIO >>> 33) & (table.length - 1);
    while (table[slot] != empty && table[slot] != value) {
      slot = (slot + 1) & (table.length - 1);
    }
    return slot;
  }

  @Override
  public Selection filter(Column column, Selection rows) {
    int[] kept = Selections.scratch(rows);
    if (!column.kind().isIntegral()) {
      return Selections.keep(rows, kept, inRanges(column, rows, kept));
    }
    if (firsts.length == 0) {
      return flip == 1 ? rows : Selection.NONE;
    }
    if (firsts.length == 1) {
      return Selections.keep(
          rows,
          kept,
          column instanceof IntColumn ints
              ? between(ints.values(), rows, kept)
              : between(((LongColumn) column).values(), rows, kept));
    }
    if (bitmap != null) {
      return Selections.keep(rows, kept, inBitmap(bitmap, column, rows, kept));
    }
    int count = 0;
    for (int i = 0; i < rows.size(); i++) {
      int row = rows.row(i);
      kept[count] = row;
      count += (contains(Column.integer(column, row)) ? 1 : 0) ^ flip;
    }
    return Selections.keep(rows, kept, count);
  }

  private int between(int[] values, Selection rows, int[] kept) {
    // Bounds beyond those of an int are moved near, so that no difference overflows.
    long first = Math.max(-1L << 32, Math.min(1L << 32, firsts[0]));
    long last = Math.max(-1L << 32, Math.min(1L << 32, lasts[0]));
    int inside = 1 ^ flip;
    int[] listed = rows.rows();
    int count = 0;
    if (listed == null) {
      for (int row = rows.from(), to = row + rows.size(); row < to; row++) {
        long value = values[row];
        kept[count] = row;
        count += (int) (((value - first) | (last - value)) >>> 63) ^ inside;
      }
    } else {
      for (int i = 0; i < rows.size(); i++) {
        int row = listed[i];
        long value = values[row];
        kept[count] = row;
        count += (int) (((value - first) | (last - value)) >>> 63) ^ inside;
      }
    }
    return count;
  }

  private int between(long[] values, Selection rows, int[] kept) {
    long first = firsts[0];
    long span = lasts[0] - first;
    int inside = 1 ^ flip;
    int[] listed = rows.rows();
    int count = 0;
    if (listed == null) {
      for (int row = rows.from(), to = row + rows.size(); row < to; row++) {
        kept[count] = row;
        count += (int) isBelow(span, values[row] - first) ^ inside;
      }
    } else {
      for (int i = 0; i < rows.size(); i++) {
        int row = listed[i];
        kept[count] = row;
        count += (int) isBelow(span, values[row] - first) ^ inside;
      }
    }
    return count;
  }

  /** Returns 1 if {@code a < b} as unsigned numbers, else 0, without a branch to mispredict. */
  private static long isBelow(long a, long b) {
    return ((~a & b) | ((~a | b) & (a - b))) >>> 63;
  }

  private int inBitmap(long[] bits, Column column, Selection rows, int[] kept) {
    long first = firsts[0];
    long beyond = lasts[lasts.length - 1] - first + 1;
    int count = 0;
    for (int i = 0; i < rows.size(); i++) {
      int row = rows.row(i);
      long offset = Column.integer(column, row) - first;
      int bit = (int) (beyond + ((offset - beyond) & -isBelow(offset, beyond)));
      kept[count] = row;
      count += ((int) (bits[bit >>> 6] >>> bit) & 1) ^ flip;
    }
    return count;
  }

  private boolean contains(long value) {
    if (table != null) {
      return table[find(table, firsts[0], value)] == value;
    }
    int at = Arrays.binarySearch(firsts, value);
    return at >= 0 || (at < -1 && value <= lasts[-at - 2]);
  }

  private int inRanges(Column column, Selection rows, int[] kept) {
    int count = 0;
    for (int i = 0; i < rows.size(); i++) {
      int row = rows.row(i);
      if (!column.isNull(row) && ValueRange.place(ranges, column.exact(row)) % 2 != flip) {
        kept[count++] = row;
      }
    }
    return count;
  }

  @Override
  public boolean mayPassBetween(Column ends) {
    int place = ValueRange.place(ranges, ends.exact(0));
    return place % 2 != flip || place != ValueRange.place(ranges, ends.exact(1));
  }

  @Override
  public double cost(@Nullable Column column) {
    if (column != null && !column.kind().isIntegral()) {
      return 30;
    }
    return firsts.length <= 1 ? 0.7 : bitmap != null ? 1.5 : table != null ? 3 : 10;
  }
}
