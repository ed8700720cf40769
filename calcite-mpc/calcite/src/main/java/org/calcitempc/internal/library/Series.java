package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.INTERVAL;
import static org.calcitempc.internal.library.Argument.TIMESTAMP;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.listOf;
import static org.calcitempc.internal.library.LibraryFunction.of;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.LongColumn;
import org.jspecify.annotations.Nullable;

/**
 * Integers or times at equal steps, as a list that computes its elements and so takes no memory.
 */
public final class Series extends AbstractList<Long> implements RandomAccess, Serializable {
  static final Set<String> NAMES = Set.of("GENERATE_SERIES", "RANGE");

  /** Of a start, an end that is included, and a step. */
  static final RowOperator INCLUSIVE = fallible("GENERATE_SERIES", v -> integers(v, true));

  private static final long serialVersionUID = 1L;
  private static final int MILLI_DIGITS = 3;

  private final long start;
  private final long step;
  private final int size;

  private Series(long start, long step, int size) {
    this.start = start;
    this.step = step;
    this.size = size;
  }

  private Series(long start, long end, long step, boolean inclusive) {
    this.start = start;
    this.step = checkStep(step);
    BigInteger distance =
        BigInteger.valueOf(end)
            .subtract(BigInteger.valueOf(start))
            .multiply(BigInteger.valueOf(Long.signum(step)))
            .subtract(inclusive ? BigInteger.ZERO : BigInteger.ONE);
    BigInteger count =
        distance.signum() < 0
            ? BigInteger.ZERO
            : distance.divide(BigInteger.valueOf(step).abs()).add(BigInteger.ONE);
    if (count.bitLength() >= Integer.SIZE) {
      throw new MpcException("A series may have 2,147,483,647 values, but this one has " + count);
    }
    size = count.intValue();
  }

  static Stream<LibraryFunction> functions() {
    SqlReturnTypeInference integers = listOf(ReturnTypes.BIGINT);
    SqlReturnTypeInference times =
        listOf(ReturnTypes.explicit(SqlTypeName.TIMESTAMP, MILLI_DIGITS));
    return Stream.of(
        of(INCLUSIVE, integers, 1, INTEGER, INTEGER, INTEGER),
        of(fallible("RANGE", v -> integers(v, false)), integers, 1, INTEGER, INTEGER, INTEGER),
        of(
            fallible("GENERATE_SERIES", v -> times(v, true)),
            times,
            3,
            TIMESTAMP,
            TIMESTAMP,
            INTERVAL),
        of(fallible("RANGE", v -> times(v, false)), times, 3, TIMESTAMP, TIMESTAMP, INTERVAL));
  }

  private static long checkStep(long step) {
    if (step == 0) {
      throw new MpcException("The step of a series must not be 0");
    }
    return step;
  }

  private static List<Long> integers(Object[] operands, boolean inclusive) {
    return operands.length == 1
        ? new Series(0, (long) operands[0], 1, inclusive)
        : new Series(
            (long) operands[0],
            (long) operands[1],
            operands.length > 2 ? (long) operands[2] : 1,
            inclusive);
  }

  private static List<Long> times(Object[] operands, boolean inclusive) {
    BigDecimal first = (BigDecimal) operands[0];
    if (first.stripTrailingZeros().scale() > 0) {
      throw new MpcException(
          "A series cannot start at a time with micro- or nanoseconds. CAST it to TIMESTAMP(3) first");
    }
    long step = checkStep(((Number) operands[2]).longValue());
    // The end becomes the last whole millisecond that may be in the series.
    BigDecimal limit = (BigDecimal) operands[1];
    long end =
        inclusive
            ? limit.setScale(0, step > 0 ? RoundingMode.FLOOR : RoundingMode.CEILING).longValue()
            : limit.setScale(0, step > 0 ? RoundingMode.CEILING : RoundingMode.FLOOR).longValue()
                - Long.signum(step);
    if (!(operands[2] instanceof Integer months)) {
      return new Series(first.longValue(), end, step, true);
    }
    // Each is some months after the one before, so after a February all are on its last day.
    List<Long> series = new ArrayList<>();
    for (long time = first.longValue();
        step > 0 ? time <= end : time >= end;
        time = DateTimeUtils.addMonths(time, months)) {
      series.add(time);
    }
    return series;
  }

  /** Returns a column of the elements of a list, which are not boxed if it is a series. */
  public static Column column(List<? extends @Nullable Object> list, Representation form) {
    if (!(list instanceof Series series) || form.kind() != Column.Kind.LONG || form.scale() != 0) {
      return form.column(list);
    }
    long[] values = new long[series.size];
    for (int i = 0; i < values.length; i++) {
      values[i] = series.start + i * series.step;
    }
    return LongColumn.of(values);
  }

  @Override
  public List<Long> subList(int from, int to) {
    Objects.checkFromToIndex(from, to, size);
    return new Series(start + from * step, step, to - from);
  }

  @Override
  public Long get(int index) {
    return start + Objects.checkIndex(index, size) * step;
  }

  @Override
  public int size() {
    return size;
  }
}
