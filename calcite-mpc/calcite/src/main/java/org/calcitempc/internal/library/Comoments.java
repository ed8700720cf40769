package org.calcitempc.internal.library;

import static org.apache.calcite.sql.fun.SqlStdOperatorTable.COUNT;
import static org.apache.calcite.sql.fun.SqlStdOperatorTable.MULTIPLY;
import static org.apache.calcite.sql.fun.SqlStdOperatorTable.SUM;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.calcitempc.internal.expr.Limb;
import org.calcitempc.internal.library.DerivedAggregate.Totals;
import org.calcitempc.internal.rex.RowOperator;

/** Sums the products of two values' distances from their means, in ways that keep the digits. */
final class Comoments {
  /** A difference that is at least this share of its terms has lost only three digits. */
  private static final double LITTLE_CANCELLED = 1e-3;

  private static final List<RowOperator> LIMBS =
      Stream.of(false, true)
          .flatMap(
              squared -> IntStream.range(0, Limb.count(squared)).mapToObj(i -> limb(squared, i)))
          .toList();

  /** Of a count, two sums and the sum of their products. */
  private static final RowOperator OF_SUMS =
      LibraryFunction.total(
          "$COMOMENT",
          v -> ofSums((long) v[0], (BigDecimal) v[1], (BigDecimal) v[2], (BigDecimal) v[3]));

  /** Of a count and the sum of each of the {@link #LIMBS}. */
  private static final RowOperator OF_LIMBS = LibraryFunction.total("$MOMENT", Comoments::ofLimbs);

  private Comoments() {}

  /** Of two decimals whose product is exact, and of which both or neither are NULL. */
  static RexNode ofDecimals(Totals totals, RexNode a, RexNode b) {
    Calls calls = totals.calls();
    return calls.strict(
        OF_SUMS,
        SqlTypeName.DOUBLE,
        List.of(
            totals.of(COUNT, a),
            totals.of(SUM, a),
            totals.of(SUM, b),
            totals.of(SUM, calls.call(MULTIPLY, a, b))));
  }

  /** Of a double with itself. It takes only sums, which a join computes in any memory. */
  static RexNode ofDouble(Totals totals, RexNode value) {
    Calls calls = totals.calls();
    List<RexNode> sums = new ArrayList<>(List.of(totals.of(COUNT, value)));
    for (RowOperator limb : LIMBS) {
      sums.add(totals.of(SUM, calls.strict(limb, SqlTypeName.DOUBLE, List.of(value))));
    }
    return calls.strict(OF_LIMBS, SqlTypeName.DOUBLE, sums);
  }

  private static RowOperator limb(boolean squared, int index) {
    return new RowOperator(
        (squared ? "$SQUARE_LIMB" : "$LIMB") + index,
        true,
        v -> Limb.of((double) v[0], squared, index),
        operands -> new Limb(operands.get(0), squared, index));
  }

  /** Only the last step rounds. */
  private static double ofSums(long count, BigDecimal a, BigDecimal b, BigDecimal products) {
    return products.multiply(BigDecimal.valueOf(count)).subtract(a.multiply(b)).doubleValue()
        / count;
  }

  private static double ofLimbs(Object[] operands) {
    long count = (long) operands[0];
    int split = 1 + Limb.count(false);
    double sum = roundedSum(operands, 1, split);
    double squares = roundedSum(operands, split, operands.length);
    double moment = squares - sum * (sum / count);
    if (!Double.isFinite(moment) || moment >= squares * LITTLE_CANCELLED) {
      return moment;
    }
    BigDecimal exact = exactSum(operands, 1, split);
    return Math.max(0, ofSums(count, exact, exact, exactSum(operands, split, operands.length)));
  }

  private static double roundedSum(Object[] doubles, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += (double) doubles[i];
    }
    return sum;
  }

  private static BigDecimal exactSum(Object[] doubles, int from, int to) {
    return Arrays.stream(doubles, from, to)
        .map(value -> new BigDecimal((double) value))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }
}
