package org.calcitempc.internal.join.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.IntColumn;
import org.jspecify.annotations.Nullable;

/**
 * A bag of tuples as levels of sorted arrays. The tuples (1,2), (1,5), (1,5), (4,2) are
 *
 * <pre>
 * level 0   offsets 0 2     values 1 4
 * level 1   offsets 0 2 3   values 2 5 2   weights 1 2 1
 * </pre>
 *
 * <p>The list under position {@code i} of one level is {@code offsets[i]} to {@code offsets[i + 1]}
 * of the next. A trie is prepared by one thread, and then only read.
 */
public final class Trie {
  final int[][] values;
  final int[][] offsets;
  final Weights weights;
  final @Nullable Bitmaps[] bitmaps;
  private final BitSet listsIndexed = new BitSet();
  int @Nullable [] rootPositions;

  /** The sum of the weights before each position of the last level, or none. */
  long[] runningTotals = {};

  Trie(int[][] values, int[][] offsets, Weights weights) {
    this.values = values;
    this.offsets = offsets;
    this.weights = weights;
    this.bitmaps = new Bitmaps[values.length];
  }

  /** Returns the trie that has the given {@link #arrays}. */
  public static Trie of(List<Column> arrays) {
    int[][] values = new int[arrays.size() / 2][];
    int[][] offsets = new int[values.length][];
    Arrays.setAll(values, level -> ((IntColumn) arrays.get(2 * level)).values());
    Arrays.setAll(offsets, level -> ((IntColumn) arrays.get(2 * level + 1)).values());
    return new Trie(
        values,
        offsets,
        arrays.size() % 2 == 0 ? Weights.NONE : Weights.of(arrays.get(arrays.size() - 1)));
  }

  /** Returns each level's values and offsets, and then the weights if there are any. */
  public List<Column> arrays() {
    List<Column> arrays = new ArrayList<>();
    for (int level = 0; level < depth(); level++) {
      arrays.add(IntColumn.of(values[level]));
      arrays.add(IntColumn.of(offsets[level]));
    }
    if (weights != Weights.NONE) {
      arrays.add(weights.array());
    }
    return arrays;
  }

  public int depth() {
    return values.length;
  }

  /** Returns the number of values on a level. */
  public int size(int level) {
    return offsets[level][offsets[level].length - 1];
  }

  public int value(int level, int position) {
    return values[level][position];
  }

  /** Returns where, on a level, the list under a position of the level above begins. */
  public int listStart(int level, int parent) {
    return offsets[level][parent];
  }

  /** Returns the multiplicity of each distinct tuple, or null if every one is 1. */
  public long @Nullable [] weights() {
    return weights == Weights.NONE ? null : weights.toArray(size(depth() - 1));
  }

  /** Returns the distinct tuples, in order, as columns. */
  public int[][] columns() {
    int[][] columns = new int[depth()][];
    int[] firstLeaf = {};
    for (int level = depth() - 1; level >= 0; level--) {
      if (level == depth() - 1) {
        columns[level] = Arrays.copyOf(values[level], size(level));
        continue;
      }
      int[] starts = offsets[level + 1].clone();
      if (level < depth() - 2) {
        for (int i = 0; i < starts.length; i++) {
          starts[i] = firstLeaf[starts[i]];
        }
      }
      columns[level] = new int[size(depth() - 1)];
      for (int i = 0; i < size(level); i++) {
        Arrays.fill(columns[level], starts[i], starts[i + 1], values[level][i]);
      }
      firstLeaf = starts;
    }
    return columns;
  }

  /** Lets a value of level 0 be found without a search, if the values are dense enough. */
  public void indexRoot(MemoryBudget memory) {
    int size = size(0);
    if (rootPositions == null && size > 0 && values[0][size - 1] <= 8L * size(depth() - 1)) {
      memory.reserve(4L * values[0][size - 1]);
      int[] positions = new int[values[0][size - 1] + 1];
      for (int i = 0; i < size; i++) {
        positions[values[0][i]] = i;
      }
      rootPositions = positions;
    }
  }

  /**
   * Lets a range of the last level be weighed without a visit, if there is room and it is exact.
   */
  public void indexWeights(MemoryBudget memory) {
    int size = size(depth() - 1);
    if (weights != Weights.NONE
        && 8L * size < memory.available() / 4
        && memory.tryReserve(8L * size)) {
      long[] totals = new long[size + 1];
      for (int i = 0; i < size; i++) {
        totals[i + 1] = Counts.add(totals[i], weights.get(i));
      }
      runningTotals = totals[size] == Long.MAX_VALUE ? runningTotals : totals;
    }
  }

  /** Keeps the dense lists of a level as bitmaps too. */
  public void indexLists(int level, MemoryBudget memory) {
    if (!listsIndexed.get(level)) {
      listsIndexed.set(level);
      bitmaps[level] = Bitmaps.of(values[level], offsets[level], memory);
    }
  }
}
