package org.calcitempc.internal.expr;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.TextColumn;
import org.calcitempc.internal.vector.TextPool;
import org.calcitempc.internal.vector.Utf8;
import org.jspecify.annotations.Nullable;

/** Whether a text is one of a list, or in some ranges. */
public final class TextSet extends TextTest {
  private static final long serialVersionUID = 1L;

  /** The bounds of the ranges, two for each. An absent one is null. */
  private final byte[] @Nullable [] bounds;

  private final boolean[] included;

  /** If each range is one text, those by their hash. */
  private final byte[] @Nullable [] table;

  /** A bit for the length of each text in the table, modulo 64. */
  private final long lengths;

  /**
   * Whether texts compare with the bounds as their bytes do, which they do below the surrogates.
   */
  private final boolean inByteOrder;

  /**
   * Creates a test.
   *
   * @param ranges ascending and disjoint
   */
  public TextSet(List<ValueRange<String>> ranges, boolean negated) {
    super(negated);
    bounds = new byte[2 * ranges.size()][];
    included = new boolean[bounds.length];
    for (int i = 0; i < ranges.size(); i++) {
      ValueRange<String> range = ranges.get(i);
      bounds[2 * i] = range.low() == null ? null : Utf8.encode(range.low());
      bounds[2 * i + 1] = range.high() == null ? null : Utf8.encode(range.high());
      included[2 * i] = range.hasLow();
      included[2 * i + 1] = range.hasHigh();
    }
    boolean points = ranges.stream().allMatch(ValueRange::isPoint);
    table = new byte[points ? Integer.highestOneBit(ranges.size() + 1) << 3 : 0][];
    long seen = 0;
    for (int i = 0; points && i < bounds.length; i += 2) {
      byte[] text = requireNonNull(bounds[i]);
      table[find(text, 0, text.length)] = text;
      seen |= 1L << text.length;
    }
    lengths = seen;
    inByteOrder =
        ranges.stream()
            .flatMap(
                range ->
                    Stream.concat(Stream.ofNullable(range.low()), Stream.ofNullable(range.high())))
            .flatMapToInt(String::chars)
            .allMatch(unit -> unit < Character.MIN_SURROGATE);
  }

  private int find(byte[] bytes, int from, int to) {
    int slot = bounds.length == 2 ? 0 : TextPool.hash(bytes, from, to) & (table.length - 1);
    for (byte[] text = table[slot];
        text != null && !Arrays.equals(text, 0, text.length, bytes, from, to);
        text = table[slot]) {
      slot = (slot + 1) & (table.length - 1);
    }
    return slot;
  }

  @Override
  int filter(TextColumn column, Selection rows, int[] kept) {
    int[] codes = column.codes();
    int[] offsets = column.pool().offsets();
    byte[] bytes = column.pool().bytes();
    int count = 0;
    for (int i = 0; i < kept.length; i++) {
      int row = rows.row(i);
      int from = offsets[codes[row]];
      int to = offsets[codes[row] + 1];
      boolean found =
          table.length == 0
              ? place(bytes, from, to) % 2 == 1
              : (lengths >>> (to - from) & 1) != 0 && table[find(bytes, from, to)] != null;
      kept[count] = row;
      count += found == negated ? 0 : 1;
    }
    return count;
  }

  @Override
  public boolean mayPassBetween(Column ends) {
    if (!(ends instanceof TextColumn texts) || !inByteOrder) {
      return true;
    }
    int place = place(texts, 0);
    return (place % 2 == 1) != negated || place != place(texts, 1);
  }

  private int place(TextColumn texts, int row) {
    int[] offsets = texts.pool().offsets();
    int code = texts.codes()[row];
    return place(texts.pool().bytes(), offsets[code], offsets[code + 1]);
  }

  /** Returns how many bounds lie before a text, which is odd if it is inside a range. */
  private int place(byte[] bytes, int from, int to) {
    int before = 0;
    int after = bounds.length;
    while (before < after) {
      int middle = (before + after) >>> 1;
      byte[] bound = bounds[middle];
      boolean isLow = middle % 2 == 0;
      int order = bound == null ? 0 : Utf8.compare(bytes, from, to, bound, 0, bound.length);
      if (order == 0 ? isLow == (bound == null || included[middle]) : order > 0) {
        before = middle + 1;
      } else {
        after = middle;
      }
    }
    return before;
  }

  @Override
  public double cost(@Nullable Column column) {
    return bounds.length == 2 && table.length > 0 ? 4 : 10;
  }
}
