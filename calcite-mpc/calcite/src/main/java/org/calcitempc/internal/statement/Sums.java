package org.calcitempc.internal.statement;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.rex.Representation;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.ColumnBuilder;
import org.calcitempc.internal.vector.DoubleColumn;

/**
 * Converts the core's exact sums to the type that SQL declares. What does not fit is an error.
 *
 * @param argument the form of what was summed
 * @param form that of the declared type
 */
public record Sums(
    Representation argument, Representation form, SqlTypeName type, RoundingMode rounding)
    implements Serializable {
  /** Integers and powers of ten up to these are doubles exactly, so their quotient rounds once. */
  private static final long EXACT_INTEGER = 1L << 53;

  private static final int EXACT_POWER = 22;

  public Sums(Representation argument, RelDataType type, RoundingMode rounding) {
    this(argument, Representation.of(type), type.getSqlTypeName(), rounding);
  }

  /** Adds two integers of a given type, for Calcite's generated code. */
  public static long add(long a, long b, SqlTypeName type) {
    long sum = a + b;
    if (((a ^ sum) & (b ^ sum)) < 0 || !fits(sum, type)) {
      throw overflow(type);
    }
    return sum;
  }

  /** Returns SUM, or {@code $SUM0} if an empty sum is to be zero. */
  public Column sum(Column sums, boolean emptyIsZero) {

    if (isAsDeclared(sums) && !(emptyIsZero && sums.hasNulls())) {
      return sums;
    }
    ColumnBuilder result = form.builder(sums.size());
    for (int row = 0; row < sums.size(); row++) {
      if (sums.isNull(row)) {
        form.append(result, emptyIsZero ? 0 : null);
      } else if (!form.isExact()) {
        form.append(result, approximate(sums, row));
      } else if (form.form() == Representation.Form.DECIMAL) {
        form.append(result, argument.exact(sums, row));
      } else {
        result.addLong(integer(argument.exact(sums, row)));
      }
    }
    return result.build();
  }

  private boolean isAsDeclared(Column sums) {
    return switch (form.form()) {
      case DOUBLE -> sums.kind() == Column.Kind.DOUBLE;
      case DECIMAL -> form.scale() == argument.scale();
      case LONG -> argument.scale() == 0 && sums.kind().isIntegral();
      default -> false;
    };
  }

  public Column average(Column sums, Column counts) {

    ColumnBuilder result = form.builder(sums.size());
    for (int row = 0; row < sums.size(); row++) {
      long count = Column.integer(counts, row);
      if (sums.isNull(row)) {
        result.add(null);
      } else if (!form.isExact()) {
        double average = approximate(sums, row) / count;
        result.addDouble(form.form() == Representation.Form.FLOAT ? (float) average : average);
      } else if (form.form() == Representation.Form.DECIMAL) {
        form.append(
            result,
            argument.exact(sums, row).divide(BigDecimal.valueOf(count), form.scale(), rounding));
      } else {
        result.addLong(
            integer(
                argument.exact(sums, row).divide(BigDecimal.valueOf(count), 0, RoundingMode.DOWN)));
      }
    }
    return result.build();
  }

  private double approximate(Column sums, int row) {
    if (sums instanceof DoubleColumn doubles) {
      return doubles.values()[row];
    }
    int scale = argument.scale();
    if (sums.kind().isIntegral() && scale >= 0 && scale <= EXACT_POWER) {
      long sum = Column.integer(sums, row);
      if (-EXACT_INTEGER < sum && sum < EXACT_INTEGER) {
        return scale == 0 ? (double) sum : sum / Math.pow(10, scale);
      }
    }
    return argument.exact(sums, row).doubleValue();
  }

  private long integer(BigDecimal value) {

    if ((value.precision() > 18 && value.toBigInteger().bitLength() >= Long.SIZE)
        || !fits(value.longValue(), type)) {
      throw overflow(type);
    }
    return value.longValue();
  }

  private static boolean fits(long value, SqlTypeName type) {
    return switch (type) {
      case TINYINT -> value == (byte) value;
      case SMALLINT -> value == (short) value;
      case INTEGER -> value == (int) value;
      default -> true;
    };
  }

  private static MpcException overflow(SqlTypeName type) {
    return new MpcException(
        "numeric overflow: a sum does not fit in " + type + "; cast its argument to a wider type");
  }
}
