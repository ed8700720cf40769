package org.calcitempc.internal.expr;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The values between two bounds, either of which may be absent.
 *
 * @param hasLow whether the lower bound itself is in the range
 * @param <T> {@link BigDecimal} for exact numbers, {@link Double} or {@link String}
 */
public record ValueRange<T extends Comparable<T> & Serializable>(
    @Nullable T low, boolean hasLow, @Nullable T high, boolean hasHigh) implements Serializable {
  boolean isPoint() {
    return low != null && high != null && low.compareTo(high) == 0;
  }

  /**
   * Returns how many ends of some ranges lie before a value, which is odd if it is inside one. The
   * ranges ascend and do not overlap.
   */
  static <T extends Comparable<T> & Serializable> int place(List<ValueRange<T>> ranges, T value) {
    int from = 0;
    int to = ranges.size();
    while (from < to) {
      int middle = (from + to) >>> 1;
      ValueRange<T> range = ranges.get(middle);
      if (range.low != null && value.compareTo(range.low) < (range.hasLow ? 0 : 1)) {
        to = middle;
      } else if (range.high != null && value.compareTo(range.high) > (range.hasHigh ? 0 : -1)) {
        from = middle + 1;
      } else {
        return 2 * middle + 1;
      }
    }
    return 2 * from;
  }
}
