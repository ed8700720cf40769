package org.calcitempc.internal.expr;

import java.math.BigDecimal;
import java.util.BitSet;
import java.util.List;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.LongColumn;
import org.calcitempc.internal.vector.Selection;
import org.jspecify.annotations.Nullable;

/** Whether a floating-point number is in some ranges. */
public final class DoubleSet implements ValueTest {
  private static final long serialVersionUID = 1L;

  /** The same ranges of the longs that are ordered as the doubles are. */
  private final ExactSet ordered;

  private final boolean negated;

  /**
   * Creates a test. NaN is in no range, so it passes only if the test is negated.
   *
   * @param ranges ascending and disjoint, with no bound that is NaN
   */
  public DoubleSet(List<ValueRange<Double>> ranges, boolean negated) {
    this.negated = negated;
    ordered =
        new ExactSet(
            ranges.stream()
                .map(
                    range ->
                        new ValueRange<>(
                            bound(range.low(), Double.NEGATIVE_INFINITY),
                            range.hasLow() || range.low() == null,
                            bound(range.high(), Double.POSITIVE_INFINITY),
                            range.hasHigh() || range.high() == null))
                .toList(),
            negated);
  }

  private static BigDecimal bound(@Nullable Double bound, double absent) {
    return BigDecimal.valueOf(rank(bound == null ? absent : bound));
  }

  /** Turns sign and magnitude into two's complement, in which the two zeros are one. */
  private static long rank(double value) {
    long bits = Double.doubleToRawLongBits(value);
    long sign = bits >> 63;
    return ((bits & Long.MAX_VALUE) ^ sign) - sign;
  }

  @Override
  public Selection filter(Column column, Selection rows) {
    double[] values = new OperandRows(column, rows).doubles();
    long[] ranks = new long[values.length];
    for (int i = 0; i < ranks.length; i++) {
      ranks[i] = rank(values[i]);
    }
    return Selections.at(
        rows, ordered.filter(new LongColumn(ranks, new BitSet(0)), Selection.all(ranks.length)));
  }

  @Override
  public boolean mayPassBetween(Column ends) {
    double[] values = new OperandRows(ends, Selection.all(2)).doubles();
    long[] ranks = {rank(values[0]), rank(values[1])};
    // The ends say nothing of NaN.
    return negated || ordered.mayPassBetween(new LongColumn(ranks, new BitSet(0)));
  }

  @Override
  public double cost(@Nullable Column column) {
    return 1.5 + ordered.cost(null);
  }
}
