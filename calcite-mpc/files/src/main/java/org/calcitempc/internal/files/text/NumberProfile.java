package org.calcitempc.internal.files.text;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.calcitempc.internal.files.format.ColumnType;

/** What the numbers of a column have in common, if they are read with one decimal mark. */
final class NumberProfile implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A double tells apart all integers of this many digits. */
  private static final int DOUBLE_DIGITS = 15;

  private boolean possible = true;
  private int bits;
  private int integerDigits;
  private int scale;
  private boolean fraction;
  private boolean floating;
  private boolean infinite;
  private boolean longIds;
  private boolean marked;
  private boolean spaced;
  private boolean hasComma;
  private char currency;
  private double sum;

  void add(NumberScanner number, char mark) {
    addCurrency(number.currency());
    boolean groupedByMark = number.grouping() == '.' || number.grouping() == ',';
    marked |= number.scale() > 0 || groupedByMark;
    hasComma |= number.grouping() == ',' || (mark == ',' && number.scale() > 0);
    spaced |= number.grouping() == ' ';
    sum += number.approximate();
    if (number.isFloating()) {
      floating = true;
      infinite |= !number.isFinite();
      if (number.isFinite()) {
        BigDecimal exact = number.toDecimal();
        integerDigits = Math.max(integerDigits, exact.precision() - exact.scale());
        scale = Math.max(scale, exact.scale());
      }
      return;
    }
    integerDigits = Math.max(integerDigits, number.integerDigits());
    scale = Math.max(scale, number.scale());
    fraction |= number.hasFraction();
    longIds |= !number.hasFraction() && number.integerDigits() > DOUBLE_DIGITS;
    if (number.isInteger() && number.integerDigits() > 9) {
      bits = Math.max(bits, number.toDecimal().toBigInteger().bitLength());
    }
  }

  /** Adds plain integers, of which only the extremes and the sum matter. */
  void addIntegers(long min, long max, double total) {
    int digits = Long.toString(Math.max(Math.abs(min), Math.abs(max))).length();
    integerDigits = Math.max(integerDigits, digits);
    longIds |= digits > DOUBLE_DIGITS;
    bits = Math.max(bits, BigInteger.valueOf(Math.max(~min, max)).bitLength());
    sum += total;
  }

  private void addCurrency(char symbol) {
    if (symbol != 0) {
      possible &= currency == 0 || currency == symbol;
      currency = symbol;
    }
  }

  void merge(NumberProfile other) {
    possible &= other.possible;
    addCurrency(other.currency);
    bits = Math.max(bits, other.bits);
    integerDigits = Math.max(integerDigits, other.integerDigits);
    scale = Math.max(scale, other.scale);
    fraction |= other.fraction;
    floating |= other.floating;
    infinite |= other.infinite;
    longIds |= other.longIds;
    marked |= other.marked;
    spaced |= other.spaced;
    hasComma |= other.hasComma;
    sum += other.sum;
  }

  void ruleOut() {
    possible = false;
  }

  /** Returns whether every number so far can be read with this mark. */
  boolean isPossible() {
    return possible;
  }

  /** Returns whether a point or a comma occurs, so that the choice of mark matters. */
  boolean isMarked() {
    return marked;
  }

  boolean hasComma() {
    return hasComma;
  }

  /** Returns whether the values are digits in groups, like 555 123 456, and never a fraction. */
  boolean mayBeGroupedCodes() {
    return spaced && scale == 0;
  }

  /** Returns whether a value is the sum of the numbers, up to rounding. */
  boolean addsUpTo(double total) {
    return possible && Math.abs(sum - total) <= 1e-9 * Math.abs(total) + 0.005;
  }

  /** Returns the narrowest type that keeps the values apart, which may be text. */
  ColumnType type() {
    if (!floating && scale == 0 && bits < Long.SIZE) {
      return ColumnType.of(bits < Integer.SIZE ? ColumnType.Name.INTEGER : ColumnType.Name.BIGINT);
    }
    if ((!floating || longIds) && !infinite && fitsDecimal()) {
      return decimal();
    }
    return ColumnType.of(longIds ? ColumnType.Name.VARCHAR : ColumnType.Name.DOUBLE);
  }

  boolean fitsDecimal() {
    return integerDigits + scale <= ColumnType.MAX_PRECISION;
  }

  ColumnType decimal() {
    int kept = fraction || floating ? scale : 0;
    return ColumnType.decimal(Math.max(1, integerDigits + kept), kept);
  }
}
