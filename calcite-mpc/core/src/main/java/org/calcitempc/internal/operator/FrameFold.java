package org.calcitempc.internal.operator;

import java.util.function.IntToLongFunction;
import java.util.function.LongBinaryOperator;
import org.calcitempc.internal.runtime.Cancellation;
import org.jspecify.annotations.Nullable;

/**
 * Combines the rows of each frame, by an operation that cannot be undone. A frame that extends the
 * one before it goes on from there, and any other large one is read from a segment tree.
 */
final class FrameFold {
  private static final int SMALL_FRAME = 16;

  private final int size;
  private final long identity;
  private final IntToLongFunction leaf;
  private final LongBinaryOperator combine;
  private final Cancellation cancellation;
  private long @Nullable [] tree;

  FrameFold(
      int size,
      long identity,
      IntToLongFunction leaf,
      LongBinaryOperator combine,
      Cancellation cancellation) {
    this.size = size;
    this.identity = identity;
    this.leaf = leaf;
    this.combine = combine;
    this.cancellation = cancellation;
  }

  long[] of(Spans frames) {
    long[] results = new long[frames.size()];
    long state = identity;
    int start = 0;
    int end = 0;
    for (int row = 0; row < results.length; row++) {
      if (row % Morsels.ROWS == 0) {
        cancellation.check();
      }
      int from = frames.starts()[row];
      int to = Math.max(from, frames.ends()[row]);
      if (from == start && to >= end) {
        state = extend(state, end, to);
      } else if (from >= end || to - from <= SMALL_FRAME) {
        state = extend(identity, from, to);
      } else {
        state = fromTree(from, to);
      }
      start = from;
      end = to;
      results[row] = state;
    }
    return results;
  }

  private long extend(long state, int from, int to) {
    long result = state;
    for (int row = from; row < to; row++) {
      result = combine.applyAsLong(result, leaf.applyAsLong(row));
    }
    return result;
  }

  private long fromTree(int from, int to) {
    if (tree == null) {
      tree = buildTree();
    }
    long result = identity;
    for (int left = from + size, right = to + size; left < right; left >>= 1, right >>= 1) {
      if ((left & 1) == 1) {
        result = combine.applyAsLong(result, tree[left++]);
      }
      if ((right & 1) == 1) {
        result = combine.applyAsLong(result, tree[--right]);
      }
    }
    return result;
  }

  private long[] buildTree() {
    long[] nodes = new long[2 * size];
    for (int node = nodes.length - 1; node > 0; node--) {
      if (node % Morsels.ROWS == 0) {
        cancellation.check();
      }
      nodes[node] =
          node >= size
              ? leaf.applyAsLong(node - size)
              : combine.applyAsLong(nodes[2 * node], nodes[2 * node + 1]);
    }
    return nodes;
  }
}
