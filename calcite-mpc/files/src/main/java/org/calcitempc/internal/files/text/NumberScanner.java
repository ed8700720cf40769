package org.calcitempc.internal.files.text;

import java.math.BigDecimal;
import java.util.Locale;
import org.calcitempc.internal.files.format.Digits;

/** Reads a number as people and spreadsheets write it, and remembers the last one that it read. */
final class NumberScanner {
  private static final int MAX_LENGTH = 400;
  private static final String CURRENCIES = "$\u20AC\u00A3\u00A5\u20B9";

  /** A plus before this many digits marks a telephone number. */
  private static final int TELEPHONE_DIGITS = 8;

  private final char mark;
  private final char[] text = new char[MAX_LENGTH];

  /** The number as Java writes it. The first place is for its sign. */
  private final char[] plain = new char[MAX_LENGTH + 2];

  private int length;
  private int at;
  private int end;
  private boolean negative;
  private boolean plus;
  private boolean floating;
  private char currency;
  private char grouping;
  private int integerDigits;
  private int scale;
  private double magnitude;

  /** The digits of a number that {@link #scanSimple} read, for which there is no {@link #plain}. */
  private long simple;

  /** Creates a scanner for the decimal mark {@code '.'} or {@code ','}. */
  NumberScanner(char mark) {
    this.mark = mark;
  }

  /** Returns whether the bytes are a number. */
  boolean scan(byte[] bytes, int from, int to) {
    plus = false;
    floating = false;
    currency = 0;
    grouping = 0;
    return scanSimple(bytes, from, to) || scanAny(bytes, from, to);
  }

  /** Reads the usual case, such as -12.50, without copying it. */
  private boolean scanSimple(byte[] bytes, int from, int to) {
    negative = from < to && bytes[from] == '-';
    int start = negative ? from + 1 : from;
    if (start == to || to - start > Digits.IN_LONG) {
      return false;
    }
    long value = 0;
    int markAt = to;
    for (int i = start; i < to; i++) {
      int digit = bytes[i] - '0';
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
      } else if (bytes[i] == mark && markAt == to && i < to - 1) {
        markAt = i;
      } else {
        return false;
      }
    }
    integerDigits = markAt - start;
    scale = Math.max(0, to - markAt - 1);
    magnitude = (double) value;
    simple = negative ? -value : value;
    return integerDigits < 2 || bytes[start] != '0';
  }

  private boolean scanAny(byte[] bytes, int from, int to) {
    simple = Swar.NOT_PLAIN;
    if (to - from > MAX_LENGTH) {
      return false;
    }
    at = 0;
    end = to - from;
    for (int i = 0; i < end; i++) {
      if (bytes[from + i] < 0) {
        String typed = Text.plain(bytes, from, to);
        end = typed.length() > MAX_LENGTH ? 0 : typed.length();
        typed.getChars(0, end, text, 0);
        break;
      }
      text[i] = (char) bytes[from + i];
    }
    negative = false;
    integerDigits = 0;
    scale = 0;
    magnitude = 0;
    length = 1;
    stripSignAndCurrency();
    plain[0] = negative ? '-' : '+';
    return at < end && (isDigit(text[at]) || text[at] == mark ? digits() : special());
  }

  private void stripSignAndCurrency() {
    while (at < end && !(isDigit(text[at]) && isDigit(text[end - 1]))) {
      char first = text[at];
      char last = text[end - 1];
      boolean signed = negative || plus;
      if (first == ' ') {
        at++;
      } else if (last == ' ') {
        end--;
      } else if (!signed && first == '(' && last == ')') {
        negative = true;
        at++;
        end--;
      } else if (!signed && (first == '-' || first == '+')) {
        negative = first == '-';
        plus = !negative;
        at++;
      } else if (!signed && last == '-') {
        negative = true;
        end--;
      } else if (currency == 0 && CURRENCIES.indexOf(first) >= 0) {
        currency = text[at++];
      } else if (currency == 0 && CURRENCIES.indexOf(last) >= 0) {
        currency = text[--end];
      } else {
        return;
      }
    }
  }

  private boolean special() {
    String word = new String(text, at, end - at).toLowerCase(Locale.ROOT);
    floating = true;
    magnitude = word.equals("nan") ? Double.NaN : Double.POSITIVE_INFINITY;
    return word.equals("nan") || word.equals("inf") || word.equals("infinity");
  }

  private boolean digits() {
    integerDigits = copyDigits();
    char otherMark = mark == '.' ? ',' : '.';
    if (at < end && (text[at] == otherMark || text[at] == ' ' || text[at] == '\'')) {
      if (integerDigits > 3 || plain[1] == '0') {
        return false;
      }
      grouping = text[at];
      while (accept(grouping)) {
        if (copyDigits() != 3) {
          return false;
        }
        integerDigits += 3;
      }
    }
    if (accept(mark)) {
      plain[length++] = '.';
      scale = copyDigits();
      if (scale == 0) {
        return false;
      }
    }
    if (accept('e') || accept('E')) {
      floating = true;
      plain[length++] = 'E';
      if (accept('-') || accept('+')) {
        plain[length++] = text[at - 1];
      }
      boolean zero = magnitude == 0;
      int count = copyDigits();
      if (count == 0 || count > 3) {
        return false;
      }
      magnitude = Math.abs(Double.parseDouble(new String(plain, 0, length)));
      return at == end && Double.isFinite(magnitude) && zero == (magnitude == 0);
    }
    return at == end && Double.isFinite(magnitude);
  }

  private int copyDigits() {
    int from = at;
    for (; at < end && isDigit(text[at]); at++) {
      plain[length++] = text[at];
      magnitude = magnitude * 10 + (text[at] - '0');
    }
    return at - from;
  }

  private boolean accept(char c) {
    boolean found = at < end && text[at] == c;
    at += found ? 1 : 0;
    return found;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  /** Returns whether reading it as a number would lose something, as with 007 or +4930123456. */
  boolean isCode() {
    return (!isSimple() && integerDigits > 1 && plain[1] == '0')
        || (plus && isInteger() && integerDigits >= TELEPHONE_DIGITS);
  }

  /** Returns whether it is written with neither a fraction nor an exponent. */
  boolean isInteger() {
    return scale == 0 && !floating;
  }

  /** Returns whether it has an exponent, or is NaN or infinite. */
  boolean isFloating() {
    return floating;
  }

  boolean isFinite() {
    return Double.isFinite(magnitude);
  }

  /** Returns whether it has a fraction other than the {@code .0} that data frames add to ids. */
  boolean hasFraction() {
    return scale > 1 || (scale == 1 && !endsWithZero());
  }

  boolean endsWithZero() {
    return isSimple() ? simple % 10 == 0 : plain[length - 1] == '0';
  }

  private boolean isSimple() {
    return simple != Swar.NOT_PLAIN;
  }

  int integerDigits() {
    return integerDigits;
  }

  int scale() {
    return scale;
  }

  /** Returns the currency symbol, or 0. */
  char currency() {
    return currency;
  }

  /** Returns the character between thousands, or 0. */
  char grouping() {
    return grouping;
  }

  /** Returns the value, cheaply and within a few units of the last place. */
  double approximate() {
    double unit = isSimple() ? (double) Digits.tenTo(scale) : floating ? 1 : Math.pow(10, scale);
    return (negative ? -magnitude : magnitude) / unit;
  }

  double toDouble() {
    // The quotient of two exact doubles is correctly rounded.
    if (floating || (isSimple() && magnitude < 0x1p53)) {
      return approximate();
    }
    return Double.parseDouble(isSimple() ? toDecimal().toString() : new String(plain, 0, length));
  }

  /**
   * Returns the value times a power of ten if that is cheap and exact, or {@link Swar#NOT_PLAIN}.
   */
  long toUnits(int exponent) {
    if (!isSimple() || integerDigits + exponent > Digits.IN_LONG) {
      return Swar.NOT_PLAIN;
    }
    if (exponent >= scale) {
      return simple * Digits.tenTo(exponent - scale);
    }
    long divisor = Digits.tenTo(scale - exponent);
    return simple % divisor == 0 ? simple / divisor : Swar.NOT_PLAIN;
  }

  /** Returns the exact value, which must be finite. */
  BigDecimal toDecimal() {
    return isSimple() ? BigDecimal.valueOf(simple, scale) : new BigDecimal(plain, 0, length);
  }
}
