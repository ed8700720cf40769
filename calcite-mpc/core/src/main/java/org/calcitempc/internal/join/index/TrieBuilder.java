package org.calcitempc.internal.join.index;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.calcitempc.internal.aggregate.Counts;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.Parallel;
import org.calcitempc.internal.vector.Gather;
import org.jspecify.annotations.Nullable;

/** Builds tries. Their arrays are charged to the execution's budget, and may be the columns. */
public final class TrieBuilder {
  private static final int ROWS_PER_TASK = 1 << 16;

  private final Execution execution;
  private final MemoryBudget memory;
  private final boolean distinct;

  /**
   * Creates a builder.
   *
   * @param distinct whether each distinct tuple counts once
   */
  public TrieBuilder(Execution execution, boolean distinct) {
    this.execution = execution;
    this.memory = execution.memory();
    this.distinct = distinct;
  }

  /** Builds a trie from one or more columns, each row counting as often as its weight. */
  public Trie build(int[][] columns, long @Nullable [] weights) {
    int size = columns[0].length;
    try (MemoryBudget scratch = memory.child()) {
      scratch.reserve(8L * size);
      int[] order = RowSort.order(columns, size, execution.cancellation());
      if (order == null) {
        return ofSorted(columns, weights);
      }
      memory.reserve(4L * size);
      scratch.reserve((4L * columns.length - 8 + (weights == null ? 4 : 12)) * size);
      int[][] sorted = new int[columns.length][];
      Arrays.setAll(sorted, c -> Gather.of(columns[c], order));
      return ofSorted(sorted, weights == null ? null : Gather.of(weights, order));
    }
  }

  /**
   * Builds a trie from one or two unweighted columns by counting sort: the case of every graph.
   *
   * @param first the degrees of the first column
   */
  public Trie build(int[][] columns, Degrees first) {
    if (columns.length == 1) {
      return build(first);
    }
    Roots roots = roots(first);
    return below(
        roots,
        first.sorted() ? columns[1] : scatter(columns, roots.values, roots.starts),
        first.sorted());
  }

  /** Builds the trie of one column from its degrees. */
  public Trie build(Degrees only) {
    int[] roots = roots(only).values;
    long[] weights = null;
    if (!distinct && roots.length < only.rows()) {
      memory.reserve(8L * roots.length);
      weights = new long[roots.length];
      Arrays.setAll(weights, i -> only.perCode()[roots[i]]);
    }
    memory.release(4L * roots.length);
    return new Trie(new int[][] {roots}, new int[][] {{0, roots.length}}, Weights.of(weights));
  }

  /**
   * Builds the trie of two columns that are never held whole.
   *
   * @param first the degrees of the first column, which are used up
   * @param parts hands over the columns, a part at a time
   */
  public Trie build(Degrees first, Consumer<BiConsumer<int[], int[]>> parts) {
    Roots roots = roots(first);
    int[] next = first.perCode();
    for (int i = 0; i < roots.values.length; i++) {
      next[roots.values[i]] = roots.starts[i];
    }
    memory.reserve(4L * first.rows());
    int[] leaves = new int[first.rows()];
    parts.accept(
        (keys, values) -> {
          for (int row = 0; row < keys.length; row++) {
            leaves[next[keys[row]]++] = values[row];
          }
        });
    return below(roots, leaves, false);
  }

  /**
   * The codes that occur in a first column, and where the rows of each begin once they are sorted.
   */
  private record Roots(int[] values, int[] starts) {}

  private Roots roots(Degrees first) {
    memory.reserve(8L * first.distinct());
    int[] degrees = first.perCode();
    int[] roots = new int[first.distinct()];
    int[] starts = new int[roots.length + 1];
    for (int code = 0, i = 0; i < roots.length; code++) {
      roots[i] = code;
      starts[i + 1] = starts[i] + degrees[code];
      i += Math.min(1, degrees[code]);
    }
    return new Roots(roots, starts);
  }

  private Trie below(Roots roots, int[] lists, boolean borrowed) {
    int[] leaves = lists;
    int[] starts = roots.starts;
    Weights weights = Weights.NONE;
    if (!ascend(leaves, starts, false)) {
      if (borrowed) {
        memory.reserve(4L * leaves.length);
        leaves = leaves.clone();
      }
      weights = ascend(leaves, starts, true) ? Weights.NONE : mergeDuplicates(leaves, starts);
    }
    return new Trie(
        new int[][] {roots.values, leaves},
        new int[][] {{0, roots.values.length}, starts},
        weights);
  }

  private int[] scatter(int[][] columns, int[] roots, int[] starts) {
    int[] keys = columns[0];
    int[] values = columns[1];
    memory.reserve(4L * keys.length + 4L * roots[roots.length - 1]);
    int[] next = new int[roots[roots.length - 1] + 1];
    for (int i = 0; i < roots.length; i++) {
      next[roots[i]] = starts[i];
    }
    int[] leaves = new int[keys.length];
    // Each task reads all keys and moves one range of them: the writes are what is slow.
    int tasks = Math.min(Math.min(execution.threads(), 8), 1 + keys.length / (16 * ROWS_PER_TASK));
    Parallel.forEach(
        execution,
        tasks,
        task -> {
          int low = (int) ((long) next.length * task / tasks);
          int high = (int) ((long) next.length * (task + 1) / tasks);
          for (int row = 0; row < keys.length; row++) {
            int key = keys[row];
            if (key >= low && key < high) {
              leaves[next[key]++] = values[row];
            }
          }
        });
    memory.release(4L * roots[roots.length - 1]);
    return leaves;
  }

  /** Returns whether every list strictly ascends, after sorting them if asked to. */
  private boolean ascend(int[] leaves, int[] starts, boolean sort) {
    int lists = starts.length - 1;
    AtomicBoolean all = new AtomicBoolean(true);
    Parallel.forEach(
        execution,
        1 + leaves.length / ROWS_PER_TASK,
        task -> {
          int first = SortedInts.lowerBound(starts, 0, lists, task * ROWS_PER_TASK);
          int end = SortedInts.lowerBound(starts, first, lists, (task + 1) * ROWS_PER_TASK);
          for (int list = first; sort && list < end; list++) {
            Arrays.sort(leaves, starts[list], starts[list + 1]);
          }
          if (all.get() && hasDescent(leaves, starts, first, end)) {
            all.set(false);
          }
        });
    return all.get();
  }

  private static boolean hasDescent(int[] leaves, int[] starts, int first, int end) {
    // Counting descents is free of branches; each must be where a new list begins.
    int descents = 0;
    for (int i = starts[first] + 1, to = starts[end]; i < to; i++) {
      descents += (leaves[i] - leaves[i - 1] - 1) >>> 31;
    }
    for (int list = first + 1; list < end; list++) {
      descents -= (leaves[starts[list]] - leaves[starts[list] - 1] - 1) >>> 31;
    }
    return descents > 0;
  }

  /** Closes up equal neighbours in place, and returns their counts if those matter. */
  private Weights mergeDuplicates(int[] leaves, int[] starts) {
    Weights weights =
        distinct ? Weights.NONE : Weights.zeros(leaves.length, longestRun(leaves), memory);
    int size = 0;
    int from = 0;
    for (int list = 1; list < starts.length; list++) {
      for (int i = from; i < starts[list]; i++) {
        if (i == from || leaves[i] != leaves[size - 1]) {
          leaves[size++] = leaves[i];
        }
        if (!distinct) {
          weights.increment(size - 1);
        }
      }
      from = starts[list];
      starts[list] = size;
    }
    return weights;
  }

  private static int longestRun(int[] values) {
    int longest = 1;
    for (int i = 1, run = 1; i < values.length; i++) {
      run = values[i] == values[i - 1] ? run + 1 : 1;
      longest = Math.max(longest, run);
    }
    return longest;
  }

  private Trie ofSorted(int[][] columns, long @Nullable [] rowWeights) {
    int depth = columns.length;
    int rows = columns[0].length;
    int[] sizes = new int[depth];
    for (int row = 0; row < rows; row++) {
      for (int level = firstChange(columns, row); level < depth; level++) {
        sizes[level]++;
      }
    }
    boolean weighted = !distinct && (rowWeights != null || sizes[depth - 1] < rows);
    memory.reserve(8 * Arrays.stream(sizes).asLongStream().sum() + (weighted ? 8L * rows : 0));
    int[][] values = new int[depth][];
    int[][] offsets = new int[depth][];
    Arrays.setAll(values, level -> new int[sizes[level]]);
    Arrays.setAll(offsets, level -> new int[level == 0 ? 2 : sizes[level - 1] + 1]);
    long[] weights = weighted ? new long[sizes[depth - 1]] : null;
    int[] filled = new int[depth];
    for (int row = 0; row < rows; row++) {
      for (int level = firstChange(columns, row); level < depth; level++) {
        values[level][filled[level]++] = columns[level][row];
        offsets[level][level == 0 ? 1 : filled[level - 1]] = filled[level];
      }
      if (weights != null) {
        int leaf = filled[depth - 1] - 1;
        weights[leaf] = Counts.add(weights[leaf], rowWeights == null ? 1 : rowWeights[row]);
      }
    }
    return new Trie(values, offsets, Weights.of(weights));
  }

  private static int firstChange(int[][] columns, int row) {
    int c = 0;
    while (row > 0 && c < columns.length && columns[c][row] == columns[c][row - 1]) {
      c++;
    }
    return c;
  }
}
