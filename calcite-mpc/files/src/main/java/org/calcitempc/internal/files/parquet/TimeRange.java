package org.calcitempc.internal.files.parquet;

import java.time.LocalDate;
import java.util.function.ToLongFunction;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.statistics.Statistics;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Digits;

/**
 * Keeps dates and timestamps within SQL's years 1 to 9999, beyond which Calcite prints nonsense.
 * Writers store "infinity" as the greatest integer, and it must still follow every other date.
 *
 * @param stored reads the number in the file
 * @param divisor turns that into the unit of the SQL type, in which the two ends are
 */
record TimeRange(ToLongFunction<ColumnReader> stored, long divisor, long first, long last) {
  static final long SECONDS_PER_DAY = 86_400;

  private static final long FIRST_DAY = LocalDate.of(1, 1, 1).toEpochDay();
  private static final long LAST_DAY = LocalDate.of(9999, 12, 31).toEpochDay();

  static TimeRange ofDays() {
    return new TimeRange(ColumnReader::getInteger, 1, FIRST_DAY, LAST_DAY);
  }

  /** Takes the digits after the second that the file has, and those that are kept. */
  static TimeRange ofTimestamps(ToLongFunction<ColumnReader> stored, int digits, int precision) {
    if (precision == ColumnType.NANOS) {
      // 64 bits of nanoseconds reach only from 1677 to 2262.
      return new TimeRange(stored, 1, 1 - Long.MAX_VALUE, Long.MAX_VALUE - 1);
    }
    long day = SECONDS_PER_DAY * Digits.tenTo(precision);
    return new TimeRange(
        stored, Digits.tenTo(digits - precision), FIRST_DAY * day, (LAST_DAY + 1) * day - 1);
  }

  /** Returns the current value, or the end of the range that is nearest to it. */
  long read(ColumnReader in) {
    return nearest(stored.applyAsLong(in));
  }

  /** The same for a number as it is stored. It keeps their order. */
  long nearest(long number) {
    return Math.max(first, Math.min(last, scale(number)));
  }

  boolean excludes(ColumnReader in) {
    return !holds(stored.applyAsLong(in));
  }

  /** Returns whether the current value is finer than the unit. */
  boolean cuts(ColumnReader in) {
    long number = stored.applyAsLong(in);
    return number % divisor != 0 && holds(number);
  }

  /** Returns whether a chunk's statistics prove that the range holds all its values. */
  boolean covers(Statistics<?> chunk) {
    return chunk.hasNonNullValue()
        && chunk.genericGetMin() instanceof Number min
        && chunk.genericGetMax() instanceof Number max
        && holds(min.longValue())
        && holds(max.longValue());
  }

  private boolean holds(long number) {
    long value = scale(number);
    return value >= first && value <= last;
  }

  private long scale(long number) {
    // In nanoseconds, infinity would otherwise pass for a day in 2262.
    boolean infinite = number == Long.MAX_VALUE || number <= -Long.MAX_VALUE;
    return infinite || divisor == 1 ? number : Math.floorDiv(number, divisor);
  }
}
