package org.calcitempc.internal.trie;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The intersection of the lists that stay fixed while an inner loop runs, kept until one changes.
 *
 * <p>It can be marked in a bitmap, after which meeting another list costs a probe per value. To
 * keep the join worst-case optimal, it is marked only when searching has cost as much as marking.
 */
final class Hoisted {
  /** About how many probes one search costs. */
  static final int SEARCH_COST = 16;

  private final Cursor cursor;
  private final @Nullable Hoisted outer;
  private final int domainSize;
  private final Run run = new Run();

  private long[] marks = {};
  private boolean marked;
  private long spent;
  private int list = -1;
  private long version;
  private long outerVersion;

  Hoisted(Cursor cursor, @Nullable Hoisted outer, int domainSize) {
    this.cursor = cursor;
    this.outer = outer;
    this.domainSize = domainSize;
  }

  /** Forgets the result, because the cursors are on other tries. */
  void invalidate() {
    list = -1;
    if (outer != null) {
      outer.invalidate();
    }
  }

  boolean isCurrent() {
    for (Hoisted stage = this; ; stage = stage.outer) {
      if (stage.list != stage.cursor.list()) {
        return false;
      }
      if (stage.outer == null) {
        return true;
      }
      if (stage.outerVersion != stage.outer.version) {
        return false;
      }
    }
  }

  void refresh() {
    if (marked) {
      for (int i = run.from; i < run.to; i++) {
        marks[run.values[i] >>> 6] = 0;
      }
      marked = false;
    }
    if (outer == null) {
      run.view(cursor.values, cursor.from(), cursor.to());
    } else {
      if (!outer.isCurrent()) {
        outer.refresh();
      }
      outer.meet(cursor, cursor.from(), cursor.to(), run);
      outerVersion = outer.version;
    }
    list = cursor.list();
    spent = 0;
    version++;
  }

  /** Counts the values that this set shares with part of a cursor's list. */
  int count(Cursor other, int from, int to, Run scratch) {
    int size = to - from;
    if (!marked || size == 0 || run.size() == 0) {
      meet(other, from, to, scratch);
      return scratch.size();
    }
    int[] values = other.values;
    long[] bits = marks;
    int origin = other.bitmapOrigin();
    int count = 0;
    if (origin != Bitmaps.NONE) {
      int low = Math.max(values[from], run.values[run.from]);
      int high = Math.min(values[to - 1], run.values[run.to - 1]);
      if (low > high) {
        return 0;
      }
      int first = low >>> 6;
      int last = high >>> 6;
      if (last - first < 2 * Math.min(size, run.size())) {
        long[] words = requireNonNull(other.bitmaps).words;
        for (int word = first; word <= last; word++) {
          count += Long.bitCount(bits[word] & words[origin + word]);
        }
        return count
            - Long.bitCount(bits[first] & words[origin + first] & ~(-1L << low))
            - Long.bitCount(bits[last] & words[origin + last] & (-2L << high));
      }
    }
    if (drives(size, origin)) {
      drive(other, from, to, origin, scratch);
      return scratch.size();
    }
    for (int i = from; i < to; i++) {
      count += (int) (bits[values[i] >>> 6] >>> values[i]) & 1;
    }
    return count;
  }

  /** Lists the values that this set shares with part of a cursor's list. */
  void meet(Cursor other, int from, int to, Run out) {
    int size = to - from;
    if (size == 0 || run.size() == 0) {
      out.to = out.from;
      return;
    }
    spent += (long) SEARCH_COST * Math.min(size, run.size());
    if (!marked && spent >= run.size()) {
      mark();
    }
    int origin = other.bitmapOrigin();
    if (drives(size, origin)) {
      drive(other, from, to, origin, out);
      return;
    }
    int[] values = other.values;
    int[] buffer = out.buffer(size);
    int count = 0;
    if (marked) {
      long[] bits = marks;
      for (int i = from; i < to; i++) {
        int value = values[i];
        buffer[count] = value;
        count += (int) (bits[value >>> 6] >>> value) & 1;
      }
    } else {
      count = SortedInts.retain(values, from, to, run.values, run.from, run.to, buffer);
    }
    out.view(buffer, 0, count);
  }

  /** Returns whether it is cheaper to look this set's values up in the other list. */
  private boolean drives(int otherSize, int origin) {
    return (long) run.size() * (origin == Bitmaps.NONE ? SEARCH_COST : 1) < otherSize;
  }

  private void drive(Cursor other, int from, int to, int origin, Run out) {
    int[] values = run.values;
    int start = SortedInts.lowerBound(values, run.from, run.to, other.values[from]);
    int[] buffer = out.buffer(run.size());
    int count = 0;
    if (origin == Bitmaps.NONE) {
      count = SortedInts.retain(values, start, run.to, other.values, from, to, buffer);
    } else {
      long[] words = requireNonNull(other.bitmaps).words;
      int high = other.values[to - 1];
      for (int i = start; i < run.to && values[i] <= high; i++) {
        int value = values[i];
        buffer[count] = value;
        count += (int) (words[origin + (value >>> 6)] >>> value) & 1;
      }
    }
    out.view(buffer, 0, count);
  }

  private void mark() {
    if (marks.length == 0) {
      marks = new long[(domainSize >>> 6) + 1];
    }
    for (int i = run.from; i < run.to; i++) {
      marks[run.values[i] >>> 6] |= 1L << run.values[i];
    }
    marked = true;
  }
}
