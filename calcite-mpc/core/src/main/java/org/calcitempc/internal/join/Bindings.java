package org.calcitempc.internal.join;

/** A reusable buffer of the head's codes, each row with its multiplicity. */
final class Bindings {
  static final int CAPACITY = 1024;

  final int[][] codes;
  final long[] weights = new long[CAPACITY];
  int size;

  /** Whether some weight is not 1. */
  boolean weighted;

  Bindings(int width) {
    codes = new int[width][CAPACITY];
  }

  void clear() {
    size = 0;
    weighted = false;
  }
}
