package org.calcitempc.internal.join.algebra;

import java.util.Arrays;
import org.calcitempc.internal.aggregate.CodeTable;
import org.calcitempc.internal.join.relation.Catalog;
import org.calcitempc.internal.join.relation.Fragment;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/**
 * One relation of a join tree, ready to be enumerated in order. Each row knows the least score that
 * its subtree can reach through it, and the rows of each key form a binary heap by that score.
 */
final class RankedNode {
  private final Fragment fragment;
  private final int width;

  /** The least score under each row of the fragment, row after row. */
  private final long[] scores;

  /** Whether a row has no partner in some child. */
  private final boolean[] dangling;

  /** For each row of the parent, its key here, or -1. */
  private int[] keyOfParent = {0};

  private int[] starts = {};
  private int[] heaps = {};

  RankedNode(Fragment fragment, int position, Scores parts, MemoryBudget memory) {
    this.fragment = fragment;
    width = parts.width();
    memory.reserve((8L * width + 24) * fragment.size());
    scores = new long[Math.multiplyExact(width, fragment.size())];
    dangling = new boolean[fragment.size()];
    for (int dimension = 0; dimension < width; dimension++) {
      long[] own = parts.parts(dimension, position);
      for (int row = 0; own.length > 0 && row < dangling.length; row++) {
        scores[row * width + dimension] = own[fragment.row(row)];
      }
    }
  }

  /** Builds the heaps, and adds their least scores to the parent. Children must come first. */
  void finish(int[] variables, @Nullable RankedNode parent, Catalog catalog) {
    int[] domains = Arrays.stream(variables).map(catalog::domainSize).toArray();
    CodeTable table = new CodeTable(domains, 2L * dangling.length, 0, catalog.execution().memory());
    int[] keys = table.add(codes(variables), dangling.length);
    starts = new int[table.size() + 2];
    for (int row = 0; row < keys.length; row++) {
      starts[keys[row] + 2] += dangling[row] ? 0 : 1;
    }
    for (int key = 0; key < table.size(); key++) {
      starts[key + 2] += starts[key + 1];
    }
    heaps = new int[starts[table.size() + 1]];
    for (int row = 0; row < keys.length; row++) {
      if (!dangling[row]) {
        heaps[starts[keys[row] + 1]++] = row;
      }
    }
    catalog.execution().cancellation().check();
    for (int key = 0; key < table.size(); key++) {
      for (int place = size(key) / 2 - 1; place >= 0; place--) {
        siftDown(starts[key], size(key), place);
      }
    }
    if (parent != null) {
      keyOfParent = table.find(parent.codes(variables), parent.dangling.length);
      // Gathered by key first, so that each row of the parent misses the cache once.
      long[] least = new long[table.size() * width];
      for (int key = 0; key < table.size(); key++) {
        if (size(key) > 0) {
          addScore(row(key, 0), 1, least, key * width);
        }
      }
      for (int row = 0; row < keyOfParent.length; row++) {
        int key = keyOfParent[row];
        if (key < 0 || size(key) == 0) {
          parent.dangling[row] = true;
        } else {
          for (int dimension = 0; dimension < width; dimension++) {
            parent.scores[row * width + dimension] += least[key * width + dimension];
          }
        }
      }
    }
  }

  Fragment fragment() {
    return fragment;
  }

  int key(int parentRow) {
    return keyOfParent[parentRow];
  }

  int size(int key) {
    return starts[key + 1] - starts[key];
  }

  /** Returns the row at a place in a key's heap. */
  int row(int key, int place) {
    return heaps[starts[key] + place];
  }

  /** Adds the least score under a row, so many times, to a score that begins at an index. */
  void addScore(int row, int times, long[] to, int at) {
    for (int dimension = 0; dimension < width; dimension++) {
      to[at + dimension] += times * scores[row * width + dimension];
    }
  }

  private int[][] codes(int[] variables) {
    Selection rows = fragment.rows(0, fragment.size());
    return Arrays.stream(variables)
        .mapToObj(x -> fragment.relation().codes(x, rows))
        .toArray(int[][]::new);
  }

  private void siftDown(int start, int size, int from) {
    int row = heaps[start + from];
    int place = from;
    while (place < size / 2) {
      int child = 2 * place + 1;
      child += child + 1 < size && isLess(heaps[start + child + 1], heaps[start + child]) ? 1 : 0;
      if (!isLess(heaps[start + child], row)) {
        break;
      }
      heaps[start + place] = heaps[start + child];
      place = child;
    }
    heaps[start + place] = row;
  }

  private boolean isLess(int a, int b) {
    for (int dimension = 0; dimension < width; dimension++) {
      long difference = scores[a * width + dimension] - scores[b * width + dimension];
      if (difference != 0) {
        return difference < 0;
      }
    }
    return false;
  }
}
