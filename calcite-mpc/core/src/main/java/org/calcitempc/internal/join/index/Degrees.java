package org.calcitempc.internal.join.index;

/**
 * How often each code occurs in a column.
 *
 * @param distinct how many codes occur
 * @param sorted whether the column never descends
 */
public record Degrees(int[] perCode, int rows, int distinct, boolean sorted) {
  public static Degrees of(int[] codes, int domainSize) {
    int[] perCode = new int[domainSize];
    int row = 0;
    // While the column is sorted, a degree is where the code's run ends less where it began. Plain
    // stores are several times faster than increments of one counter, which wait for each other.
    for (int last = 0; row < codes.length && codes[row] >= last; row++) {
      last = codes[row];
      perCode[last] = row + 1;
    }
    boolean sorted = row == codes.length;
    int began = 0;
    for (int code = 0; began < row; code++) {
      int end = Math.max(began, perCode[code]);
      perCode[code] = end - began;
      began = end;
    }
    for (; row < codes.length; row++) {
      perCode[codes[row]]++;
    }
    return counted(perCode, codes.length, sorted);
  }

  /** Takes the rows of each code. */
  public static Degrees counted(int[] perCode, int rows, boolean sorted) {
    int distinct = 0;
    for (int degree : perCode) {
      distinct += -degree >>> 31;
    }
    return new Degrees(perCode, rows, distinct, sorted);
  }

  /** Returns the size of the join of this column with another over the same codes. */
  public double joinSize(Degrees other) {
    long size = 0;
    for (int code = 0; code < perCode.length; code++) {
      size += (long) perCode[code] * other.perCode[code];
    }
    return size;
  }
}
