package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.NUMBER;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.nullable;
import static org.calcitempc.internal.library.LibraryFunction.of;
import static org.calcitempc.internal.library.LibraryFunction.total;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.runtime.MpcException;

/** Functions of numbers. */
final class NumberLibrary {
  private NumberLibrary() {}

  static Stream<LibraryFunction> functions() {
    SqlReturnTypeInference real = nullable(SqlTypeName.DOUBLE);
    return Stream.of(
        of(
            "POW",
            List.of(NUMBER, NUMBER),
            2,
            real,
            (calls, e) -> calls.call(SqlStdOperatorTable.POWER, e.get(0), e.get(1))),
        of(fallible("LOG", NumberLibrary::log), SqlTypeName.DOUBLE, 1, NUMBER, NUMBER),
        of(fallible("LOG2", v -> log2(positive(v[0]))), SqlTypeName.DOUBLE, 1, NUMBER),
        of(total("SINH", v -> Math.sinh((double) v[0])), real, 1, NUMBER),
        of(total("COSH", v -> Math.cosh((double) v[0])), real, 1, NUMBER),
        of(total("TANH", v -> Math.tanh((double) v[0])), real, 1, NUMBER),
        of(total("ISNAN", v -> Double.isNaN((double) v[0])), SqlTypeName.BOOLEAN, 1, NUMBER),
        of(total("ISINF", v -> Double.isInfinite((double) v[0])), SqlTypeName.BOOLEAN, 1, NUMBER),
        of(total("ISFINITE", v -> Double.isFinite((double) v[0])), SqlTypeName.BOOLEAN, 1, NUMBER),
        of(total("XOR", v -> (long) v[0] ^ (long) v[1]), SqlTypeName.BIGINT, 2, INTEGER, INTEGER),
        of(
            fallible("GCD", v -> fitting(integer(v[0]).gcd(integer(v[1])))),
            SqlTypeName.BIGINT,
            2,
            INTEGER,
            INTEGER),
        of(
            fallible("LCM", v -> leastMultiple(integer(v[0]), integer(v[1]))),
            SqlTypeName.BIGINT,
            2,
            INTEGER,
            INTEGER),
        of("RANDOM", List.of(), 0, real, (calls, e) -> calls.call(SqlStdOperatorTable.RAND)));
  }

  private static double log(Object[] operands) {
    double first = Math.log10(positive(operands[0]));
    if (operands.length == 2 && first == 0) {
      throw new MpcException("There is no logarithm to the base 1");
    }
    return operands.length == 1 ? first : Math.log10(positive(operands[1])) / first;
  }

  /** Is exact for a power of two. */
  private static double log2(double value) {
    double log = Math.log(value) / Math.log(2);
    return Math.scalb(1.0, (int) Math.rint(log)) == value && Double.isFinite(log)
        ? Math.rint(log)
        : log;
  }

  private static double positive(Object operand) {
    double value = (double) operand;
    if (value <= 0) {
      throw new MpcException("There is no logarithm of " + value);
    }
    return value;
  }

  private static BigInteger integer(Object operand) {
    return BigInteger.valueOf((long) operand);
  }

  private static long leastMultiple(BigInteger a, BigInteger b) {
    return a.signum() == 0 ? 0 : fitting(a.divide(a.gcd(b)).multiply(b).abs());
  }

  private static long fitting(BigInteger value) {
    if (value.bitLength() >= Long.SIZE) {
      throw new MpcException("numeric overflow: " + value + " does not fit in BIGINT");
    }
    return value.longValue();
  }
}
