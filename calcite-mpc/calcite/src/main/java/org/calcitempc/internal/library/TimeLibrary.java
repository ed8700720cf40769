package org.calcitempc.internal.library;

import static org.calcitempc.internal.library.Argument.INTEGER;
import static org.calcitempc.internal.library.Argument.TEXT;
import static org.calcitempc.internal.library.Argument.TIMESTAMP;
import static org.calcitempc.internal.library.Argument.UNIT;
import static org.calcitempc.internal.library.LibraryFunction.fallible;
import static org.calcitempc.internal.library.LibraryFunction.nullable;
import static org.calcitempc.internal.library.LibraryFunction.of;

import com.google.common.collect.Lists;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.util.TimestampString;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/** Functions of dates and times. Most are Calcite's FLOOR and EXTRACT under other names. */
final class TimeLibrary {
  private static final List<TimeUnitRange> PERIODS =
      List.of(
          TimeUnitRange.YEAR,
          TimeUnitRange.QUARTER,
          TimeUnitRange.MONTH,
          TimeUnitRange.WEEK,
          TimeUnitRange.DAY,
          TimeUnitRange.HOUR,
          TimeUnitRange.MINUTE,
          TimeUnitRange.SECOND,
          TimeUnitRange.MILLISECOND,
          TimeUnitRange.MICROSECOND);
  private static final List<TimeUnitRange> FIELDS =
      Stream.concat(
              PERIODS.stream(),
              Stream.of(
                  TimeUnitRange.DOW,
                  TimeUnitRange.ISODOW,
                  TimeUnitRange.DOY,
                  TimeUnitRange.ISOYEAR,
                  TimeUnitRange.DECADE,
                  TimeUnitRange.CENTURY,
                  TimeUnitRange.EPOCH))
          .toList();
  private static final RowOperator STRFTIME =
      fallible("STRFTIME", v -> TimeFormats.format((BigDecimal) v[0], (String) v[1]));

  private TimeLibrary() {}

  static Stream<LibraryFunction> functions() {
    SqlReturnTypeInference micros = nullable(SqlTypeName.TIMESTAMP, Calls.MICRO_DIGITS);
    return Stream.of(
        of(
            "DATE_TRUNC",
            List.of(UNIT, TIMESTAMP),
            2,
            TimeLibrary::likeTime,
            (calls, e) -> truncate(calls, period(e.get(0)), e.get(1))),
        of(
            "DATE_PART",
            List.of(UNIT, TIMESTAMP),
            2,
            TimeLibrary::typeOfPart,
            (calls, e) -> part(calls, unit(e.get(0), FIELDS), e.get(1))),
        of(
            "DATE_DIFF",
            List.of(UNIT, TIMESTAMP, TIMESTAMP),
            3,
            nullable(SqlTypeName.BIGINT),
            TimeLibrary::difference),
        of(
            LibraryFunction.total("EPOCH", v -> ((BigDecimal) v[0]).movePointLeft(3).doubleValue()),
            SqlTypeName.DOUBLE,
            1,
            Argument.INSTANT),
        of(
            "EPOCH",
            List.of(TIMESTAMP),
            1,
            nullable(SqlTypeName.DOUBLE),
            (calls, e) -> part(calls, TimeUnitRange.EPOCH, e.get(0))),
        of(STRFTIME, SqlTypeName.VARCHAR, 2, TIMESTAMP, TEXT),
        of(
            "STRFTIME",
            List.of(TEXT, TIMESTAMP),
            2,
            nullable(SqlTypeName.VARCHAR),
            (calls, e) -> calls.strict(STRFTIME, SqlTypeName.VARCHAR, Lists.reverse(e))),
        of(
            fallible("STRPTIME", v -> TimeFormats.parse((String) v[0], (String) v[1])),
            micros,
            2,
            TEXT,
            TEXT),
        of(
            fallible("TRY_STRPTIME", v -> TimeFormats.tryParse((String) v[0], (String) v[1])),
            micros.andThen(SqlTypeTransforms.FORCE_NULLABLE),
            2,
            TEXT,
            TEXT),
        field("ISODOW", TimeUnitRange.ISODOW),
        field("WEEKDAY", TimeUnitRange.DOW),
        field("ISOYEAR", TimeUnitRange.ISOYEAR),
        field("DECADE", TimeUnitRange.DECADE),
        field("CENTURY", TimeUnitRange.CENTURY),
        field("MILLISECOND", TimeUnitRange.MILLISECOND),
        field("MICROSECOND", TimeUnitRange.MICROSECOND),
        named("DAYNAME", "%A"),
        named("MONTHNAME", "%B"),
        of(
            fallible("MAKE_DATE", v -> date((long) v[0], (long) v[1], (long) v[2])),
            SqlTypeName.DATE,
            3,
            INTEGER,
            INTEGER,
            INTEGER),
        of(
            "NOW",
            List.of(),
            0,
            ReturnTypes.explicit(SqlTypeName.TIMESTAMP, 3),
            (calls, e) -> calls.call(SqlStdOperatorTable.LOCALTIMESTAMP)),
        of(
            "TODAY",
            List.of(),
            0,
            ReturnTypes.DATE,
            (calls, e) -> calls.call(SqlStdOperatorTable.CURRENT_DATE)));
  }

  private static LibraryFunction field(String name, TimeUnitRange unit) {
    return of(
        name,
        List.of(TIMESTAMP),
        1,
        nullable(SqlTypeName.BIGINT),
        (calls, e) -> part(calls, unit, e.get(0)));
  }

  private static LibraryFunction named(String name, String format) {
    return of(
        name,
        List.of(TIMESTAMP),
        1,
        nullable(SqlTypeName.VARCHAR),
        (calls, e) ->
            calls.strict(STRFTIME, SqlTypeName.VARCHAR, List.of(e.get(0), calls.text(format))));
  }

  /** An instant stays one, and a date becomes a timestamp. */
  private static RelDataType likeTime(SqlOperatorBinding call) {
    RelDataType type = call.getOperandType(1);
    return type.getSqlTypeName() == SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE
        ? type
        : TIMESTAMP.type(call.getTypeFactory(), type);
  }

  private static @Nullable RelDataType typeOfPart(SqlOperatorBinding call) {
    boolean epoch = "epoch".equalsIgnoreCase(call.getOperandLiteralValue(0, String.class));
    return nullable(epoch ? SqlTypeName.DOUBLE : SqlTypeName.BIGINT).inferReturnType(call);
  }

  /** Returns the length of time that a literal names. */
  static TimeUnitRange period(RexNode literal) {
    return unit(literal, PERIODS);
  }

  private static TimeUnitRange unit(RexNode literal, List<TimeUnitRange> units) {
    String name = String.valueOf(RexLiteral.stringValue(literal));
    return units.stream()
        .filter(
            unit ->
                name.equalsIgnoreCase(unit.name())
                    || (PERIODS.contains(unit) && name.equalsIgnoreCase(unit.name() + "S")))
        .findFirst()
        .orElseThrow(
            () ->
                new MpcException(
                    "Unknown unit '"
                        + name
                        + "'; use one of "
                        + units.toString().toLowerCase(Locale.ROOT)));
  }

  private static RexNode truncate(Calls calls, TimeUnitRange unit, RexNode time) {
    // Calcite's weeks begin on Sunday.
    boolean week = unit == TimeUnitRange.WEEK;
    RexNode start =
        calls.strict(
            SqlStdOperatorTable.FLOOR,
            time.getType(),
            List.of(week ? calls.addDays(time, calls.number(1), true) : time, calls.flag(unit)));
    return week ? calls.addDays(start, calls.number(1), false) : start;
  }

  private static RexNode part(Calls calls, TimeUnitRange unit, RexNode time) {
    if (unit == TimeUnitRange.EPOCH) {
      RexNode origin =
          calls.rexBuilder().makeTimestampLiteral(TimestampString.fromMillisSinceEpoch(0), 0);
      return calls.as(SqlTypeName.DOUBLE, scaled(calls, origin, time, new BigDecimal("0.001")));
    }
    RexNode field =
        calls.strict(
            SqlStdOperatorTable.EXTRACT, SqlTypeName.BIGINT, List.of(calls.flag(unit), time));
    return unit == TimeUnitRange.DOW
        ? calls.call(SqlStdOperatorTable.MINUS, field, calls.number(1))
        : field;
  }

  /** Returns the milliseconds from one time to another, times a factor. */
  private static RexNode scaled(Calls calls, RexNode start, RexNode end, BigDecimal factor) {
    RelDataType decimal =
        calls
            .rexBuilder()
            .getTypeFactory()
            .createSqlType(SqlTypeName.DECIMAL, 19, Calls.MICRO_DIGITS);
    RexNode millis =
        calls.strict(
            SqlStdOperatorTable.REINTERPRET,
            decimal,
            List.of(calls.between(start, end, TimeUnit.SECOND)));
    return calls.call(
        SqlStdOperatorTable.MULTIPLY, millis, calls.rexBuilder().makeExactLiteral(factor));
  }

  /** Counts how many periods begin after one time and up to another; but weeks are 7 days. */
  private static RexNode difference(Calls calls, List<RexNode> operands) {
    TimeUnitRange unit = period(operands.get(0));
    TimeUnitRange period = unit == TimeUnitRange.WEEK ? TimeUnitRange.DAY : unit;
    RexNode start = truncate(calls, period, operands.get(1));
    RexNode end = truncate(calls, period, operands.get(2));
    BigDecimal length = unit.startUnit.multiplier;
    if (length.compareTo(BigDecimal.ONE) < 0) {
      return scaled(calls, start, end, BigDecimal.ONE.divide(length).setScale(0));
    }
    RexNode count =
        unit.startUnit.yearMonth
            ? calls.between(start, end, TimeUnit.MONTH)
            : scaled(calls, start, end, BigDecimal.ONE);
    return calls.call(
        SqlStdOperatorTable.DIVIDE,
        calls.as(SqlTypeName.BIGINT, count),
        calls.number(length.longValueExact()));
  }

  static int date(long year, long month, long day) {
    try {
      return Math.toIntExact(
          LocalDate.of(Math.toIntExact(year), Math.toIntExact(month), Math.toIntExact(day))
              .toEpochDay());
    } catch (DateTimeException | ArithmeticException e) {
      throw new MpcException("There is no date " + year + "-" + month + "-" + day, e);
    }
  }
}
