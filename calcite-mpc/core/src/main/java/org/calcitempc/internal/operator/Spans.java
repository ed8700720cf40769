package org.calcitempc.internal.operator;

import java.util.function.IntPredicate;

/** For each row, a range of rows: its partition, its peers or its frame. The end is exclusive. */
record Spans(int[] starts, int[] ends) {
  /** Cuts rows into ranges, each from a row that passes a test to the next that does. */
  static Spans of(int size, IntPredicate begins) {
    int[] starts = new int[size];
    int[] ends = new int[size];
    for (int row = 1; row < size; row++) {
      starts[row] = begins.test(row) ? row : starts[row - 1];
    }
    for (int row = size - 1, end = size; row >= 0; row--) {
      ends[row] = end;
      end = starts[row] == row ? row : end;
    }
    return new Spans(starts, ends);
  }

  int size() {
    return starts.length;
  }
}
