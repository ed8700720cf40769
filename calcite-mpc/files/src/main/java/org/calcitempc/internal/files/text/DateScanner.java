package org.calcitempc.internal.files.text;

import java.nio.charset.StandardCharsets;
import java.time.Month;
import java.time.Year;
import java.util.Locale;
import org.calcitempc.internal.files.format.ColumnType;
import org.calcitempc.internal.files.format.Digits;
import org.jspecify.annotations.Nullable;

/** Reads a date with an optional time of day, and remembers the last one that it read. */
final class DateScanner {
  static final long MILLIS_PER_DAY = 86_400_000;

  private static final int MAX_LENGTH = 64;

  /** Two-digit years from this one on are in the 1900s, as in POSIX. */
  private static final int CENTURY_PIVOT = 69;

  private static final int[] LONGEST_MONTHS = {0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  private static final int DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468;

  private byte[] text = {};
  private int at;
  private int end;
  private int width;
  private int year;
  private int first;
  private int second;
  private @Nullable Order order;
  private boolean dotted;
  private boolean validDayFirst;
  private boolean validMonthFirst;
  private boolean timed;
  private int precision;
  private int seconds;
  private int nanos;

  /** Whether the day or the month is written first. */
  enum Order {
    DMY,
    MDY
  }

  /** Returns whether the bytes are a date in at least one order. */
  boolean scan(byte[] bytes, int from, int to) {
    text = bytes;
    at = from;
    end = to;
    dotted = false;
    timed = false;
    precision = 0;
    seconds = 0;
    nanos = 0;
    if (!(isoDate() && (at == end || isoTime())) && !scanAny(bytes, from, to)) {
      return false;
    }
    validMonthFirst = exists(Order.MDY);
    validDayFirst = order == null ? exists(Order.DMY) : validMonthFirst;
    return validMonthFirst || validDayFirst;
  }

  private boolean scanAny(byte[] bytes, int from, int to) {
    if (to - from > MAX_LENGTH) {
      return false;
    }
    boolean ascii = Swar.isAscii(bytes, from, to);
    text = ascii ? bytes : Text.plain(bytes, from, to).getBytes(StandardCharsets.UTF_8);
    at = ascii ? from : 0;
    end = ascii ? to : text.length;
    while (end > at && text[end - 1] == ' ') {
      end--;
    }
    while (at < end && text[at] == ' ') {
      at++;
    }
    order = null;
    timed = false;
    seconds = 0;
    return (isoDate() || date()) && (at == end || time());
  }

  /** Reads the usual form of a date at one go. */
  private boolean isoDate() {
    long pairs = end - at < 10 ? -1 : Swar.parsePairs(text, at + 2, '-');
    if (pairs == -1
        || !isDigit(text[at])
        || !isDigit(text[at + 1])
        || (at + 10 < end && isDigit(text[at + 10]))) {
      return false;
    }
    order = Order.MDY;
    year = (text[at] - '0') * 1000 + (text[at + 1] - '0') * 100 + Swar.pair(pairs, 0);
    first = Swar.pair(pairs, 1);
    second = Swar.pair(pairs, 2);
    at += 10;
    return true;
  }

  /** Reads the usual form of a time at one go, if nothing follows its seconds. */
  private boolean isoTime() {
    boolean fits = end - at == 9 && (text[at] == ' ' || text[at] == 'T');
    long pairs = fits ? Swar.parsePairs(text, at + 1, ':') : -1;
    int hour = Swar.pair(pairs, 0);
    int minute = Swar.pair(pairs, 1);
    int part = Swar.pair(pairs, 2);
    timed = true;
    seconds = (hour * 60 + minute) * 60 + part;
    return hour < 24 && minute < 60 && part < 60;
  }

  private boolean date() {
    first = number();
    if (width == 0) {
      order = Order.MDY;
      first = monthName();
      skip(" .-");
      second = number();
      return width <= 2 && skip(" ,-") && year(true);
    }
    int firstWidth = width;
    int mark = at < end ? text[at] : 0;
    if (firstWidth == 4 && isDateMark(mark)) {
      order = Order.MDY;
      year = first;
      at++;
      first = number();
      return width <= 2 && accept(mark) && readSecond();
    }
    int afterFirst = at;
    if (firstWidth > 2 || !skip(" ./-")) {
      return false;
    }
    if (at < end && Character.isLetter(text[at])) {
      order = Order.DMY;
      second = monthName();
      return skip(" .,/-") && year(true);
    }
    dotted = mark == '.';
    // With dots or dashes, a short year is more likely a version or a code.
    return at == afterFirst + 1
        && isDateMark(mark)
        && readSecond()
        && accept(mark)
        && year(mark == '/');
  }

  private static boolean isDateMark(int mark) {
    return mark == '-' || mark == '/' || mark == '.';
  }

  private boolean readSecond() {
    second = number();
    return width <= 2;
  }

  private boolean year(boolean mayBeShort) {
    year = number();
    if (width == 2) {
      year += year < CENTURY_PIVOT ? 2000 : 1900;
    }
    return width == 4 || (width == 2 && mayBeShort);
  }

  /** Reads an English month or its first three or more letters, and returns its number or 0. */
  private int monthName() {
    int from = at;
    while (at < end && Character.isLetter(text[at])) {
      at++;
    }
    String word = Text.decode(text, from, at).toUpperCase(Locale.ROOT);
    for (Month month : Month.values()) {
      if (word.length() >= 3 && month.name().startsWith(word)) {
        return month.getValue();
      }
    }
    return 0;
  }

  private boolean time() {
    timed = true;
    if (!accept('T') && !skip(" ,")) {
      return false;
    }
    int hour = number();
    int minute = width > 0 && width <= 2 && accept(':') ? sixtieths() : -1;
    int part = accept(':') ? sixtieths() : 0;
    if (minute < 0 || part < 0 || ((accept('.') || accept(',')) && !fraction())) {
      return false;
    }
    skip(" ");
    boolean afternoon = acceptWord("pm");
    if (afternoon || acceptWord("am")) {
      hour = hour < 1 || hour > 12 ? 24 : hour % 12 + (afternoon ? 12 : 0);
      skip(" ");
    }
    seconds = (hour * 60 + minute) * 60 + part;
    return hour < 24 && (at == end || (zone() && at == end));
  }

  private int sixtieths() {
    int value = number();
    return width == 2 && value < 60 ? value : -1;
  }

  private boolean fraction() {
    int from = at;
    for (int unit = 100_000_000; at < end && isDigit(text[at]); at++, unit /= 10) {
      nanos += unit * (text[at] - '0');
      precision = text[at] == '0' ? precision : at - from + 1;
    }
    return at > from;
  }

  private boolean zone() {
    if (accept('Z') || acceptWord("utc") || acceptWord("gmt")) {
      return true;
    }
    int sign = accept('+') ? 1 : accept('-') ? -1 : 0;
    int hours = number();
    int minutes = 0;
    if (width == 4) {
      minutes = hours % 100;
      hours /= 100;
    } else if (width != 2) {
      return false;
    } else if (accept(':')) {
      minutes = sixtieths();
    }
    seconds -= sign * (hours * 60 + minutes) * 60;
    return sign != 0 && hours <= 18 && minutes >= 0 && minutes < 60;
  }

  /** Reads digits, and sets {@code width} to their count. */
  private int number() {
    int value = 0;
    for (width = 0; at < end && isDigit(text[at]); width++) {
      value = value * 10 + (text[at++] - '0');
    }
    return value;
  }

  private static boolean isDigit(byte b) {
    return b >= '0' && b <= '9';
  }

  private boolean accept(int c) {
    boolean found = at < end && text[at] == c;
    at += found ? 1 : 0;
    return found;
  }

  private boolean acceptWord(String word) {
    boolean found = Text.spells(text, at, Math.min(end, at + word.length()), word);
    at += found ? word.length() : 0;
    return found;
  }

  private boolean skip(String characters) {
    int from = at;
    while (at < end && characters.indexOf(text[at]) >= 0) {
      at++;
    }
    return at > from;
  }

  private int month(Order assumed) {
    return (order == null ? assumed : order) == Order.MDY ? first : second;
  }

  private int day(Order assumed) {
    return first + second - month(assumed);
  }

  private boolean exists(Order assumed) {
    int month = month(assumed);
    int day = day(assumed);
    return year > 0
        && month >= 1
        && month <= 12
        && day >= 1
        && day <= LONGEST_MONTHS[month]
        && (100 * month + day != 229 || Year.isLeap(year));
  }

  boolean isValid(Order assumed) {
    return assumed == Order.DMY ? validDayFirst : validMonthFirst;
  }

  /** Returns whether it is a different day in each order. */
  boolean isAmbiguous() {
    return order == null && first != second && isValid(Order.DMY) && isValid(Order.MDY);
  }

  /** Returns whether it is written as 31.01.2024, which by custom has the day first. */
  boolean isDotted() {
    return dotted;
  }

  boolean hasTime() {
    return timed;
  }

  /** Returns the digits after the second, without final zeros. */
  int precision() {
    return precision;
  }

  /** Returns whether the nanoseconds since 1970 surely fit in 64 bits. */
  boolean fitsNanos() {
    return year > 1677 && year < 2262;
  }

  /** Counts years from March, so that the leap day comes last and needs no branch. */
  long epochDay(Order assumed) {
    int months = 12 * year + month(assumed) - 3;
    int years = months / 12;
    int days = 365 * years + years / 4 - years / 100 + years / 400 + (153 * (months % 12) + 2) / 5;
    return days + day(assumed) - 1L - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970;
  }

  /** Returns the time since 1970 with so many digits after the second. No zone means UTC. */
  long sinceEpoch(Order assumed, int digits) {
    long whole = (epochDay(assumed) * (MILLIS_PER_DAY / 1000) + seconds) * Digits.tenTo(digits);
    return nanos == 0 ? whole : whole + nanos / Digits.tenTo(ColumnType.NANOS - digits);
  }
}
