package org.calcitempc.internal.trie;

import org.jspecify.annotations.Nullable;

/** One thread's position on one level of a trie, within the list that the level above selects. */
public final class Cursor {
  private final int level;
  private final Cursor above;

  int[] values = {};
  @Nullable Bitmaps bitmaps;
  private int[] offsets = {};
  private int @Nullable [] positions;
  private long[] weights = {};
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
    weights = leaf && trie.weights != null ? trie.weights : new long[0];
  }

  /** Returns whether the position matters, for its weight or for the list below it. */
  public boolean isTracked() {
    return !leaf || isWeighted();
  }

  public boolean isWeighted() {
    return weights.length > 0;
  }

  public long weight() {
    return weights[position];
  }

  /** Goes to the start of the current list. */
  public void rewind() {
    position = from() - 1;
    end = to();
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
    return bitmaps == null ? Bitmaps.NONE : bitmaps.origins[above.position];
  }
}
