package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.INTERVAL;
import static org.calcitempc.internal.library.Argument.NUMBER;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.Argument.TIMESTAMP;
import static org.calcitempc.internal.library.Argument.UNIT;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.nullable;
import static org.calcitempc.internal.library.LibraryFunction.of;
import static org.calcitempc.internal.library.LibraryFunction.total;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.ParseException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.format.postgresql.PostgresqlDateTimeFormatter;
import org.calcitempc.internal.rex.RowFunction;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.runtime.MpcException;

/** Functions that make times, and that measure from one to another. Times are milliseconds. */
final class CalendarLibrary {
  private static final BigDecimal SECOND = BigDecimal.valueOf(1000);
  private static final int MONTHS = 12;

  /** Buckets of days and less begin on a Monday. */
  private static final BigDecimal FIRST_BUCKET =
      TimeFormats.toMillis(LocalDateTime.of(2000, 1, 3, 0, 0));

  private static final LibraryFunction DIFFERENCE =
      of(
          "-",
          List.of(TIMESTAMP, TIMESTAMP),
          2,
          ReturnTypes.cascade(
              call ->
                  call.getTypeFactory()
                      .createSqlIntervalType(
                          new SqlIntervalQualifier(
                              TimeUnit.DAY, 9, TimeUnit.SECOND, 3, SqlParserPos.ZERO)),
              SqlTypeTransforms.TO_NULLABLE),
          (calls, e) -> calls.between(e.get(1), e.get(0), TimeUnit.SECOND));

  private static final LibraryFunction PART_OF_AGE =
      of(
          fallible(
              "$PART_OF_AGE", v -> partOfAge((String) v[0], (BigDecimal) v[1], (BigDecimal) v[2])),
          SqlTypeName.BIGINT,
          3,
          UNIT,
          TIMESTAMP,
          TIMESTAMP);

  private static final RowOperator WHOLE_UNITS =
      fallible(
          "DATE_SUB",
          v ->
              wholeUnits(
                  TimeUnitRange.valueOf((String) v[0]), (BigDecimal) v[1], (BigDecimal) v[2]));

  private CalendarLibrary() {}

  static Stream<LibraryFunction> functions() {
    SqlReturnTypeInference micros = nullable(SqlTypeName.TIMESTAMP, Calls.MICRO_DIGITS);
    SqlReturnTypeInference millis = nullable(SqlTypeName.TIMESTAMP, 3);
    RowFunction rounded = v -> ((BigDecimal) v[0]).setScale(0, RoundingMode.HALF_UP).longValue();
    return Stream.of(
        of(
            "DATE",
            List.of(TIMESTAMP),
            1,
            nullable(SqlTypeName.DATE),
            (calls, e) -> calls.as(SqlTypeName.DATE, e.get(0))),
        of(
            fallible("MAKE_TIMESTAMP", CalendarLibrary::timestamp),
            micros,
            6,
            INTEGER,
            INTEGER,
            INTEGER,
            INTEGER,
            INTEGER,
            NUMBER),
        of(
            fallible("MAKE_TIME", v -> time((long) v[0], (long) v[1], (double) v[2])),
            nullable(SqlTypeName.TIME, Calls.MICRO_DIGITS),
            3,
            INTEGER,
            INTEGER,
            NUMBER),
        of(
            fallible("TO_TIMESTAMP", v -> millis((double) v[0])),
            nullable(SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE, Calls.MICRO_DIGITS),
            1,
            NUMBER),
        of(
            fallible(
                "TO_TIMESTAMP", v -> TimeFormats.toMillis(parse((String) v[0], (String) v[1]))),
            micros,
            2,
            TEXT,
            TEXT),
        of(
            fallible(
                "TO_DATE",
                v -> (int) parse((String) v[0], (String) v[1]).toLocalDate().toEpochDay()),
            SqlTypeName.DATE,
            2,
            TEXT,
            TEXT),
        of(
            fallible("TO_CHAR", v -> format((BigDecimal) v[0], (String) v[1])),
            SqlTypeName.VARCHAR,
            2,
            TIMESTAMP,
            TEXT),
        of(total("EPOCH_MS", v -> v[0]), millis, 1, INTEGER),
        of(total("EPOCH_MS", rounded), SqlTypeName.BIGINT, 1, Argument.INSTANT),
        of(total("EPOCH_MS", rounded), SqlTypeName.BIGINT, 1, TIMESTAMP),
        of("EPOCH", List.of(INTERVAL), 1, nullable(SqlTypeName.DOUBLE), CalendarLibrary::seconds),
        of(
            "DATE_ADD",
            List.of(TIMESTAMP, INTERVAL),
            2,
            call ->
                call.getTypeFactory()
                    .createTypeWithNullability(
                        TIMESTAMP.type(call.getTypeFactory(), call.getOperandType(0)), true),
            (calls, e) -> calls.strict(SqlStdOperatorTable.DATETIME_PLUS, e.get(0).getType(), e)),
        of(
            "DATE_SUB",
            List.of(UNIT, TIMESTAMP, TIMESTAMP),
            3,
            nullable(SqlTypeName.BIGINT),
            CalendarLibrary::dateSub),
        of(
            fallible("TIME_BUCKET", v -> bucket((Number) v[0], (BigDecimal) v[1])),
            millis,
            2,
            INTERVAL,
            TIMESTAMP),
        of(
            "AGE",
            List.of(TIMESTAMP, TIMESTAMP),
            1,
            nullable(SqlTypeName.BIGINT),
            (calls, e) -> {
              throw new MpcException(
                  "No interval holds both months and days. Take a part, as in EXTRACT(YEAR FROM age(a, b)), or use date_diff");
            }));
  }

  /** Gives the difference of timestamps our operator. */
  static void adapt(SqlBasicCall call, Function<SqlNode, RelDataType> typeOf) {
    if (call.getOperator().equals(SqlStdOperatorTable.MINUS)
        && call.getOperandList().stream()
            .map(typeOf)
            .allMatch(type -> !SqlTypeUtil.isNull(type) && TIMESTAMP.accepts(type))) {
      call.setOperator(DIFFERENCE);
    }
  }

  /** Returns the call that takes a part of {@code age(end, start)}, or any other as it is. */
  static SqlCall rewrite(SqlCall call, Library library) {
    boolean isPart =
        call.getKind() == SqlKind.EXTRACT
            || call.getOperator().getName().equalsIgnoreCase("DATE_PART");
    if (!isPart
        || call.operandCount() != 2
        || !(call.operand(1) instanceof SqlCall age)
        || !library.isAny(age.getOperator(), Set.of("AGE"))) {
      return call;
    }
    SqlParserPos position = call.getParserPosition();
    List<SqlNode> operands = new ArrayList<>(age.getOperandList());
    if (operands.size() == 1) {
      operands.add(0, new SqlIdentifier("CURRENT_DATE", position));
    }
    operands.add(
        0,
        call.operand(0) instanceof SqlIntervalQualifier unit
            ? SqlLiteral.createCharString(
                Objects.requireNonNullElse(unit.timeFrameName, unit.timeUnitRange.name()), position)
            : call.operand(0));
    return PART_OF_AGE.createCall(position, operands);
  }

  /** Subtracts field by field, and borrows the days of the earlier time's month. */
  private static long partOfAge(String unit, BigDecimal end, BigDecimal start) {
    if (end.compareTo(start) < 0) {
      return -partOfAge(unit, start, end);
    }
    LocalDateTime from = TimeFormats.toTime(start);
    LocalDateTime to = TimeFormats.toTime(end);
    Duration time = Duration.between(from.toLocalTime(), to.toLocalTime());
    long days = to.getDayOfMonth() - from.getDayOfMonth() - (time.isNegative() ? 1 : 0);
    long months = month(to) - month(from) - (days < 0 ? 1 : 0);
    time = time.isNegative() ? time.plusDays(1) : time;
    return switch (unit.toLowerCase(Locale.ROOT)) {
      case "year", "years" -> months / MONTHS;
      case "month", "months" -> months % MONTHS;
      case "day", "days" -> days < 0 ? days + from.toLocalDate().lengthOfMonth() : days;
      case "hour", "hours" -> time.toHoursPart();
      case "minute", "minutes" -> time.toMinutesPart();
      case "second", "seconds" -> time.toSecondsPart();
      default ->
          throw new MpcException(
              "An age has no part '" + unit + "'; use year, month, day, hour, minute or second");
    };
  }

  private static RexNode dateSub(Calls calls, List<RexNode> operands) {
    RexNode unit = calls.text(TimeLibrary.period(operands.get(0)).name());
    return calls.strict(
        WHOLE_UNITS, SqlTypeName.BIGINT, List.of(unit, operands.get(1), operands.get(2)));
  }

  /** Counts the units that have passed in full. The last day of a month completes any month. */
  private static long wholeUnits(TimeUnitRange unit, BigDecimal start, BigDecimal end) {
    if (end.compareTo(start) < 0) {
      return -wholeUnits(unit, end, start);
    }
    LocalDateTime from = TimeFormats.toTime(start);
    LocalDateTime to = TimeFormats.toTime(end);
    long months = month(to) - month(from);
    months -= from.plusMonths(months).isAfter(to) ? 1 : 0;
    return switch (unit) {
      case YEAR -> months / MONTHS;
      case QUARTER -> months / 3;
      case MONTH -> months;
      case WEEK -> ChronoUnit.WEEKS.between(from, to);
      case DAY -> ChronoUnit.DAYS.between(from, to);
      case HOUR -> ChronoUnit.HOURS.between(from, to);
      case MINUTE -> ChronoUnit.MINUTES.between(from, to);
      case SECOND -> ChronoUnit.SECONDS.between(from, to);
      case MILLISECOND -> ChronoUnit.MILLIS.between(from, to);
      default -> ChronoUnit.MICROS.between(from, to);
    };
  }

  /** Returns the months since January 2000. */
  private static long month(LocalDateTime time) {
    return MONTHS * (time.getYear() - 2000L) + time.getMonthValue() - 1;
  }

  private static RexNode seconds(Calls calls, List<RexNode> operands) {
    if (operands.get(0).getType().getSqlTypeName().isYearMonth()) {
      throw new MpcException("An interval of months has no fixed number of seconds");
    }
    RelDataType decimal = calls.types().createSqlType(SqlTypeName.DECIMAL, 25, Calls.MICRO_DIGITS);
    RexNode millis = calls.strict(SqlStdOperatorTable.REINTERPRET, decimal, operands);
    return calls.call(
        SqlStdOperatorTable.DIVIDE, calls.as(SqlTypeName.DOUBLE, millis), calls.real(1000));
  }

  /** The width is an {@code int} of months, or a {@code long} of milliseconds. */
  private static BigDecimal bucket(Number width, BigDecimal time) {
    if (width.longValue() <= 0) {
      throw new MpcException("The width of a bucket must be positive");
    }
    if (width instanceof Integer months) {
      long first = Math.floorDiv(month(TimeFormats.toTime(time)), months) * months;
      return TimeFormats.toMillis(LocalDateTime.of(2000, 1, 1, 0, 0).plusMonths(first));
    }
    BigDecimal step = BigDecimal.valueOf(width.longValue());
    return time.subtract(FIRST_BUCKET)
        .divide(step, 0, RoundingMode.FLOOR)
        .multiply(step)
        .add(FIRST_BUCKET);
  }

  private static BigDecimal millis(double seconds) {
    if (!(Math.abs(seconds) < Long.MAX_VALUE / 1e6)) {
      throw new MpcException("There is no time at " + seconds + " seconds");
    }
    return BigDecimal.valueOf(seconds).multiply(SECOND).setScale(3, RoundingMode.HALF_UP);
  }

  private static BigDecimal time(long hour, long minute, double second) {
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || !(second >= 0 && second < 60)) {
      throw new MpcException("There is no time " + hour + ":" + minute + ":" + second);
    }
    return millis(second)
        .add(BigDecimal.valueOf(Duration.ofHours(hour).plusMinutes(minute).toMillis()));
  }

  private static BigDecimal timestamp(Object[] fields) {
    long day = TimeLibrary.date((long) fields[0], (long) fields[1], (long) fields[2]);
    return time((long) fields[3], (long) fields[4], (double) fields[5])
        .add(BigDecimal.valueOf(Duration.ofDays(day).toMillis()));
  }

  private static String format(BigDecimal time, String pattern) {
    return PostgresqlDateTimeFormatter.compilePattern(pattern)
        .formatDateTime(TimeFormats.toTime(time).atZone(ZoneOffset.UTC), Locale.US);
  }

  private static LocalDateTime parse(String text, String pattern) {
    try {
      return PostgresqlDateTimeFormatter.compilePattern(pattern)
          .parseDateTime(text, ZoneOffset.UTC, Locale.US)
          .toLocalDateTime();
    } catch (ParseException
        | DateTimeException
        | IndexOutOfBoundsException
        | NumberFormatException e) {
      throw TimeFormats.unreadable(text, pattern);
    }
  }
}
