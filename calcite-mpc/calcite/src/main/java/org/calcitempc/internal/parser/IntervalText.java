package org.calcitempc.internal.parser;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlIntervalLiteral;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Reads PostgreSQL's intervals, such as {@code '1 year 2 days'} and {@code '1 day 12:30'}. */
public final class IntervalText {
  private static final Pattern PART =
      Pattern.compile(
          "\\s*(?<sign>[-+]?)(?:(?<hours>\\d+):(?<minutes>[0-5]?\\d)(?::(?<seconds>[0-5]?\\d(?:\\.\\d*)?))?"
              + "|(?<count>\\d+(?:\\.\\d*)?|\\.\\d+)\\s*(?<unit>[a-z]+|$))\\s*");

  private static final Map<String, TimeUnit> UNITS = units();

  /** As in PostgreSQL, a fraction of a month is one of 30 days. */
  private static final BigDecimal MONTH_MILLIS =
      TimeUnit.DAY.multiplier.multiply(BigDecimal.valueOf(30));

  /** The most digits that Calcite allows before the point, and after it. */
  private static final int MAX_DIGITS = 10;

  private static final int MAX_FRACTION_DIGITS = 9;
  private static final int DEFAULT_DIGITS = 2;

  private IntervalText() {}

  private static Map<String, TimeUnit> units() {
    Map<String, TimeUnit> units = new HashMap<>();
    Map.ofEntries(
            Map.entry(TimeUnit.MILLENNIUM, "millennium millennia"),
            Map.entry(TimeUnit.CENTURY, "century centuries"),
            Map.entry(TimeUnit.DECADE, "decade decades"),
            Map.entry(TimeUnit.YEAR, "year years y yr yrs"),
            Map.entry(TimeUnit.QUARTER, "quarter quarters"),
            Map.entry(TimeUnit.MONTH, "month months mon mons"),
            Map.entry(TimeUnit.WEEK, "week weeks w"),
            Map.entry(TimeUnit.DAY, "day days d"),
            Map.entry(TimeUnit.HOUR, "hour hours h hr hrs"),
            Map.entry(TimeUnit.MINUTE, "minute minutes m min mins"),
            Map.entry(TimeUnit.SECOND, "second seconds s sec secs"),
            Map.entry(TimeUnit.MILLISECOND, "millisecond milliseconds ms msec msecs"),
            Map.entry(TimeUnit.MICROSECOND, "microsecond microseconds us usec usecs"))
        .forEach(
            (unit, names) -> Stream.of(names.split(" ")).forEach(name -> units.put(name, unit)));
    return Map.copyOf(units);
  }

  /** Only a whole word is a unit outside the quotes, where a short one may be an alias. */
  static boolean isUnit(String word) {
    return word.length() > "msecs".length() && UNITS.containsKey(word.toLowerCase(Locale.ROOT));
  }

  /** Returns whether a type is that of such an interval, and is not of whole days or months. */
  public static boolean hasTimeOfDay(RelDataType type) {
    SqlIntervalQualifier unit = type.getIntervalQualifier();
    return unit != null
        && unit.getStartPrecisionPreservingDefault() == MAX_DIGITS
        && !unit.isYearMonth()
        && unit.timeUnitRange != TimeUnitRange.DAY
        && unit.timeUnitRange != TimeUnitRange.WEEK;
  }

  /** Reads {@code CAST('1 day' AS INTERVAL)}, which to Calcite is a number of seconds. */
  static SqlNode inCast(SqlNode node) {
    return node instanceof SqlCall cast
            && cast.getKind() == SqlKind.CAST
            && cast.operand(1) instanceof SqlIntervalQualifier unit
            && unit.timeUnitRange == TimeUnitRange.SECOND
            && cast.operand(0) instanceof SqlCharStringLiteral text
            && text.getValueAs(String.class).matches(".*\\p{Alpha}{2}.*")
        ? parse(text, node.getParserPosition())
        : node;
  }

  public static SqlNode parse(SqlNode literal, SqlParserPos position) {
    if (!(literal instanceof SqlCharStringLiteral text)) {
      throw SyntaxErrors.at(
          position,
          "Only a text in quotes can become an interval; multiply instead, as in n * INTERVAL '1 day'");
    }
    return parse(text.getValueAs(String.class), position);
  }

  static SqlNode parse(String text, SqlParserPos position) {
    String plain = text.strip().toLowerCase(Locale.ROOT);
    boolean ago = plain.endsWith(" ago");
    Matcher part = PART.matcher(ago ? plain.substring(0, plain.lastIndexOf(' ')) : plain);
    BigDecimal months = BigDecimal.ZERO;
    BigDecimal millis = BigDecimal.ZERO;
    do {
      TimeUnit unit = part.lookingAt() ? unit(part) : null;
      if (unit == null) {
        throw SyntaxErrors.at(
            position, "'" + text + "' is not an interval such as '1 year 2 days' or '90 minutes'");
      }
      BigDecimal amount = count(part).multiply(unit.multiplier);
      amount = part.group("sign").equals("-") == ago ? amount : amount.negate();
      if (unit.yearMonth) {
        BigDecimal whole = amount.setScale(0, RoundingMode.DOWN);
        months = months.add(whole);
        // What is left of a fraction of a year is dropped.
        amount =
            unit.multiplier.compareTo(TimeUnit.YEAR.multiplier) < 0
                ? amount.subtract(whole).multiply(MONTH_MILLIS)
                : BigDecimal.ZERO;
      }
      millis = millis.add(amount);
      part.region(part.end(), part.regionEnd());
    } while (part.regionStart() < part.regionEnd());
    if (months.signum() == 0) {
      return ofMillis(millis, position);
    }
    SqlNode ofMonths = literal(months, TimeUnit.MONTH, position);
    return millis.signum() == 0
        ? ofMonths
        : AnalystOperators.MIXED_INTERVAL.createCall(
            position, ofMonths, ofMillis(millis, position));
  }

  private static @Nullable TimeUnit unit(Matcher part) {
    String name = part.group("unit");
    return name == null || name.isEmpty() ? TimeUnit.SECOND : UNITS.get(name);
  }

  /** A time of day counts in seconds. */
  private static BigDecimal count(Matcher part) {
    if (part.group("count") != null) {
      return new BigDecimal(part.group("count"));
    }
    return Stream.of("hours", "minutes", "seconds")
        .map(field -> new BigDecimal(Objects.requireNonNullElse(part.group(field), "0")))
        .reduce(BigDecimal.ZERO, (sum, field) -> sum.multiply(BigDecimal.valueOf(60)).add(field));
  }

  /** Uses the longest unit that fits, since a date stays a date only if days are added. */
  private static SqlNode ofMillis(BigDecimal millis, SqlParserPos position) {
    TimeUnit unit =
        Stream.of(TimeUnit.DAY, TimeUnit.HOUR, TimeUnit.MINUTE)
            .filter(whole -> millis.remainder(whole.multiplier).signum() == 0)
            .findFirst()
            .orElse(TimeUnit.SECOND);
    return literal(millis.divide(unit.multiplier), unit, position);
  }

  private static SqlNode literal(BigDecimal count, TimeUnit unit, SqlParserPos position) {
    BigDecimal size =
        count.abs().setScale(MAX_FRACTION_DIGITS, RoundingMode.DOWN).stripTrailingZeros();
    int fraction =
        unit == TimeUnit.SECOND && size.scale() > 0
            ? MAX_FRACTION_DIGITS
            : RelDataType.PRECISION_NOT_SPECIFIED;
    return SqlLiteral.createInterval(
        count.signum() < 0 ? -1 : 1,
        size.toPlainString(),
        new SqlIntervalQualifier(unit, MAX_DIGITS, null, fraction, position),
        position);
  }

  /** The standard gives {@code INTERVAL '100' DAY} two digits, and so refuses it. */
  static SqlNode withEnoughDigits(SqlNode interval) {
    if (!(interval instanceof SqlIntervalLiteral literal)) {
      return interval;
    }
    SqlIntervalLiteral.IntervalValue value =
        literal.getValueAs(SqlIntervalLiteral.IntervalValue.class);
    SqlIntervalQualifier unit = value.getIntervalQualifier();
    if (!unit.useDefaultStartPrecision()
        || !value
            .getIntervalLiteral()
            .matches("(?s)\\s*[-+]?0*[1-9]\\d{" + DEFAULT_DIGITS + "}.*")) {
      return interval;
    }
    int fraction = unit.getFractionalSecondPrecisionPreservingDefault();
    return SqlLiteral.createInterval(
        value.getSign(),
        value.getIntervalLiteral(),
        new SqlIntervalQualifier(
            unit.getStartUnit(), MAX_DIGITS, unit.getEndUnit(), fraction, unit.getParserPosition()),
        interval.getParserPosition());
  }
}
