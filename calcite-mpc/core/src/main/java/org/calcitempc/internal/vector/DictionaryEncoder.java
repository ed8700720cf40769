package org.calcitempc.internal.vector;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Grows a column of text. Few distinct values become a sorted dictionary, so that codes compare as
 * their texts do. Once there prove to be many, the remaining texts are kept as they come.
 */
public final class DictionaryEncoder {
  /** A dictionary of this size is cheap to sort, however few rows share each text. */
  private static final int ALWAYS_WORTH = 1 << 16;

  private static final int MOST_TEXTS = 1 << 18;
  private static final int ROWS_PER_TEXT = 8;

  private final int[] codes;
  private final BitSet nulls = new BitSet(0);
  private final TextPool.Builder pool = new TextPool.Builder();
  private final int limit;

  /** A hash table whose entries hold a text's hash above its code plus one. */
  private long[] slots = new long[1 << 8];

  private int size;

  public DictionaryEncoder(int rows) {
    codes = new int[rows];
    limit = Math.max(ALWAYS_WORTH, Math.min(MOST_TEXTS, rows / ROWS_PER_TEXT));
  }

  /** Returns whether the texts so far are few enough for a dictionary. */
  public boolean isDictionary() {
    return pool.size() <= limit;
  }

  public void addAll(TextColumn part) {
    boolean distinct = isDictionary();
    int shift = distinct ? 0 : pool.addAll(part.pool());
    int[] own = part.codes();
    boolean hasNulls = part.hasNulls();
    for (int row = 0; row < own.length; row++) {
      if (hasNulls && part.isNull(row)) {
        nulls.set(size + row);
      } else {
        codes[size + row] = distinct ? codeOf(part.pool(), own[row]) : own[row] + shift;
      }
    }
    size += own.length;
  }

  private int codeOf(TextPool source, int index) {
    byte[] bytes = source.bytes();
    int from = source.offsets()[index];
    int to = source.offsets()[index + 1];
    int hash = TextPool.hash(bytes, from, to);
    int mask = slots.length - 1;
    int slot = hash & mask;
    for (long entry = slots[slot]; entry != 0; entry = slots[slot]) {
      if (entry >> Integer.SIZE == hash && pool.holds((int) entry - 1, bytes, from, to)) {
        return (int) entry - 1;
      }
      slot = (slot + 1) & mask;
    }
    int code = pool.add(bytes, from, to);
    slots[slot] = (long) hash << Integer.SIZE | (code + 1);
    if (4 * pool.size() > slots.length) {
      grow();
    }
    return code;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    int mask = slots.length - 1;
    for (long entry : old) {
      if (entry != 0) {
        int slot = (int) (entry >> Integer.SIZE) & mask;
        while (slots[slot] != 0) {
          slot = (slot + 1) & mask;
        }
        slots[slot] = entry;
      }
    }
  }

  public TextColumn build() {
    TextPool found = pool.build(false);
    if (found.size() > limit) {
      return new TextColumn(codes, found, nulls);
    }
    Integer[] order = new Integer[found.size()];
    Arrays.setAll(order, code -> code);
    Arrays.sort(order, (a, b) -> found.compare(a, found, b));
    TextPool.Builder sorted = new TextPool.Builder();
    int[] ranks = new int[order.length];
    for (int code : order) {
      ranks[code] = sorted.add(found.bytes(), found.offsets()[code], found.offsets()[code + 1]);
    }
    for (int row = 0; row < codes.length; row++) {
      codes[row] = ranks[codes[row]];
    }
    nulls.stream().forEach(row -> codes[row] = 0);
    return new TextColumn(codes, sorted.build(true), nulls);
  }
}
