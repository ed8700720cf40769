package org.calcitempc.internal.join.index;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** One thread's position on one level of a trie, within the list that the level above selects. */
public final class Cursor {
  /** A level with more values than this is unlikely to stay in the processor's cache. */
  private static final int CACHED_VALUES = 1 << 19;

  private static final int[] NONE = {};
  private static final long[] NO_TOTALS = {};

  private final int level;
  private final Cursor above;

  int[] values = {};
  @Nullable Bitmaps bitmaps;
  private int[] offsets = {};
  private int @Nullable [] positions;
  private Weights weights = Weights.NONE;
  private long[] runningTotals = {};
  private int[] offsetsBelow = {};
  private int[] valuesBelow = {};
  private int touched;
  private boolean leaf;
  private int position;
  private int end;

  /** Creates the cursor that stands above level 0 and never moves. */
  public Cursor() {
    this.level = -1;
    this.above = this;
  }

  /** Creates a cursor on the level below another. */
  public Cursor(Cursor above) {
    this.level = above.level + 1;
    this.above = above;
  }

  public void attach(Trie trie) {
    values = trie.values[level];
    offsets = trie.offsets[level];
    bitmaps = trie.bitmaps[level];
    positions = level == 0 ? trie.rootPositions : null;
    leaf = level == trie.depth() - 1;
    weights = leaf ? trie.weights : Weights.NONE;
    runningTotals = leaf ? trie.runningTotals : NO_TOTALS;
    boolean large = positions != null && !leaf && trie.size(1) > CACHED_VALUES;
    offsetsBelow = large ? trie.offsets[1] : NONE;
    valuesBelow = large ? trie.values[1] : NONE;
  }

  /** Returns whether the position matters, for its weight or for the list below it. */
  public boolean isTracked() {
    return !leaf || isWeighted();
  }

  boolean isRoot() {
    return level == 0;
  }

  public boolean isWeighted() {
    return weights != Weights.NONE;
  }

  /** Returns whether {@link #count} takes the weights into account. */
  public boolean weighsRanges() {
    return runningTotals.length > 0;
  }

  /** Counts the tuples at a range of positions. */
  long count(int from, int to) {
    return runningTotals.length == 0 ? to - from : runningTotals[to] - runningTotals[from];
  }

  public long weight() {
    return weights.get(position);
  }

  /** Goes to the start of the current list. */
  public void rewind() {
    position = from() - 1;
    end = to();
  }

  /**
   * Returns whether the lists below this level are found directly, and are too many for the cache.
   */
  boolean missesCache() {
    return valuesBelow != NONE;
  }

  /** Brings the lists below some values into the cache. This level need not have the values. */
  void touch(int[] sought, int from, int to) {
    // Java has no prefetch. Reading the lists' ends together lets their cache misses overlap, and
    // keeping the sum stops the compiler from dropping the reads.
    int[] direct = requireNonNull(positions);
    int sum = touched;
    for (int i = from; i < to; i++) {
      int list = direct[Math.min(sought[i], direct.length - 1)];
      sum += valuesBelow[offsetsBelow[list]] + valuesBelow[offsetsBelow[list + 1] - 1];
    }
    touched = sum;
  }

  /** Goes forward to a value that the list holds. */
  public void seek(int value) {
    int[] direct = positions;
    if (direct != null) {
      position = direct[value];
    } else if (values[++position] != value) {
      position = SortedInts.gallop(values, position + 1, end, value);
    }
  }

  /** Identifies the current list among the lists of this level. */
  int list() {
    return above.position;
  }

  int from() {
    return offsets[above.position];
  }

  int to() {
    return offsets[above.position + 1];
  }

  /** Returns the origin of the current list's bitmap, or {@link Bitmaps#NONE}. */
  int bitmapOrigin() {
    return bitmaps == null || to() - from() < bitmaps.shortest
        ? Bitmaps.NONE
        : bitmaps.origins[above.position];
  }
}
