package org.calcitempc.internal.expr;

import java.util.List;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Selection;

/**
 * Some 22 bits of a double, or of its exact square. The limbs of a value add up to it. Among values
 * that are close to each other, those of one index are short multiples of one unit, so 2^31 of them
 * add up without rounding, in any order. That is just when a variance needs every digit of its
 * sums.
 *
 * @param index from 0, for the most significant bits
 */
public record Limb(Expr operand, boolean squared, int index) implements Expr {
  private static final int BITS = 22;

  /** A value rounds to the unit of its first limb when added to so many of its own last places. */
  private static final double FIRST_ROUNDER = 0x1.8p83;

  /** Splits a double into two halves of 26 bits. */
  private static final double SPLITTER = 0x1p27 + 1;

  /** Returns how many limbs a double has, or its square. */
  public static int count(boolean squared) {
    return squared ? 5 : 3;
  }

  /**
   * Returns one limb of a value. It is not finite if the value, or its square, is near overflow.
   */
  public static double of(double value, boolean squared, int index) {
    double high = squared ? value * value : value;
    double low = squared ? lostFromSquare(value, high) : 0;
    double rounder = Math.ulp(high) * FIRST_ROUNDER;
    double limb = 0;
    for (int i = 0; i <= index; i++) {
      high -= limb;
      limb = ((high + low) + rounder) - rounder;
      rounder /= 1 << BITS;
    }
    return limb;
  }

  /** Dekker's product. {@code Math.fma} takes microseconds where the processor lacks it. */
  private static double lostFromSquare(double value, double square) {
    double scaled = value * SPLITTER;
    double upper = scaled - (scaled - value);
    double lower = value - upper;
    return ((upper * upper - square) + 2 * upper * lower) + lower * lower;
  }

  @Override
  public Column evaluate(Batch input, Selection rows) {
    OperandRows numbers = OperandRows.of(operand, input, rows);
    double[] values = numbers.doubles();
    for (int i = 0; i < values.length; i++) {
      values[i] = of(values[i], squared, index);
    }
    return DoubleArithmetic.column(values, numbers.nulls());
  }

  @Override
  public double cost(Batch input) {
    return 3 + operand.cost(input);
  }

  @Override
  public List<Expr> operands() {
    return List.of(operand);
  }
}
