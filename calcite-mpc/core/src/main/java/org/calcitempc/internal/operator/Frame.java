package org.calcitempc.internal.operator;

/** The rows of its partition that a window function reads for a row. */
public record Frame(Bound start, Bound end) {
  public boolean isPartition() {
    return start == Fixed.FIRST && end == Fixed.LAST;
  }

  /** Where a frame starts or ends. */
  public sealed interface Bound {}

  /** The bounds that have no offset. */
  public enum Fixed implements Bound {
    /** UNBOUNDED PRECEDING. */
    FIRST,
    /** UNBOUNDED FOLLOWING. */
    LAST,
    /** CURRENT ROW, under ROWS. */
    ROW,
    /** CURRENT ROW, under RANGE. */
    PEERS
  }

  /**
   * So many rows away.
   *
   * @param offset the column that says how many
   */
  public record Rows(int offset, boolean preceding) implements Bound {}

  /**
   * Where the one key of the order reaches a limit.
   *
   * @param key the column of the key, in the form of the limits
   * @param limit the column of each row's key plus or minus the offset
   */
  public record Value(int key, int limit) implements Bound {}
}
