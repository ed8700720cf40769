package org.calcitempc.internal.jdbc;

import java.math.BigDecimal;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.Calendar;
import org.apache.calcite.avatica.AvaticaSite;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.util.Cursor;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Reads one column of a cursor as plain values; see {@link JdbcConversions}. A cursor may hand over
 * a date or time as Calcite's number, or as a value of {@code java.time} with its nanoseconds.
 */
final class ResultColumn {
  /** The type whose accessor gives a value as the cursor holds it. */
  static final ColumnMetaData RAW =
      ColumnMetaData.dummy(
          ColumnMetaData.scalar(Types.JAVA_OBJECT, "ANY", ColumnMetaData.Rep.OBJECT), true);

  private final ColumnMetaData column;
  private final Cursor.Accessor accessor;
  private final Calendar calendar;
  private final int type;
  private final boolean isMoment;
  private final boolean isUnsigned;

  ResultColumn(ColumnMetaData column, Cursor.Accessor accessor, Calendar calendar) {
    this.column = column;
    this.accessor = accessor;
    this.calendar = calendar;
    this.type = column.type.id;
    this.isUnsigned = !column.signed && !isTemporal(type);
    this.isMoment = column.type.name.equals(SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE.getName());
  }

  /** Returns the type to ask Avatica's accessor for, so that it leaves dates and times to us. */
  static ColumnMetaData accessedAs(ColumnMetaData column) {
    return isTemporal(column.type.id) ? RAW : column;
  }

  private static boolean isTemporal(int type) {
    return type == Types.DATE || type == Types.TIME || type == Types.TIMESTAMP;
  }

  /** Returns the value, and a number in whichever class the cursor has it. */
  @Nullable Object value() throws SQLException {
    return switch (type) {
      case Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.BOOLEAN,
          Types.REAL,
          Types.FLOAT,
          Types.DOUBLE ->
          accessor.getObject();
      case Types.DATE, Types.TIME, Types.TIMESTAMP -> temporalOrNull(accessor.getObject());
      case Types.TIME_WITH_TIMEZONE, Types.TIMESTAMP_WITH_TIMEZONE -> accessor.getObject();
      default -> AvaticaSite.get(accessor, type, true, calendar);
    };
  }

  /** Returns the value in the class that JDBC maps the column's type to. */
  @Nullable Object object() throws SQLException {
    Object value = value();
    Class<?> mapped =
        switch (type) {
          case Types.TINYINT -> Byte.class;
          case Types.SMALLINT -> Short.class;
          case Types.INTEGER -> Integer.class;
          case Types.BIGINT -> Long.class;
          case Types.REAL -> Float.class;
          case Types.FLOAT, Types.DOUBLE -> Double.class;
          case Types.DATE -> Date.class;
          case Types.TIME -> Time.class;
          case Types.TIMESTAMP -> Timestamp.class;
          default -> Object.class;
        };
    return value == null || mapped.isInstance(value) || isUnsigned
        ? value
        : JdbcConversions.convert(value, mapped, calendar.getTimeZone());
  }

  @Nullable String text() throws SQLException {
    if (type == Types.DECIMAL) {
      BigDecimal decimal = accessor.getBigDecimal();
      return decimal == null ? null : decimal.toPlainString();
    } else if (!isTemporal(type)) {
      return accessor.getString();
    }
    Object raw = accessor.getObject();
    if (raw == null) {
      return null;
    }
    if (raw instanceof Long millis
        && type == Types.TIMESTAMP
        && !isMoment
        && Times.isOrdinary(millis)) {
      return DateTimeUtils.unixTimestampToString(millis, column.precision);
    }
    // Calcite's numbers may hold digits that their type does not, as CURRENT_TIMESTAMP's do.
    if (raw instanceof Number number && type != Types.DATE && column.precision < 3) {
      long millis = number.longValue();
      raw = millis - Math.floorMod(millis, (long) Math.pow(10, 3 - column.precision));
    }
    return Times.format(temporal(raw), column.precision);
  }

  private @Nullable Temporal temporalOrNull(@Nullable Object raw) {
    return raw == null ? null : temporal(raw);
  }

  private Temporal temporal(Object raw) {
    if (raw instanceof Number number) {
      if (type == Types.DATE) {
        return LocalDate.ofEpochDay(number.longValue());
      }
      LocalDateTime timestamp = Times.ofMillis(number.longValue());
      return type == Types.TIME ? timestamp.toLocalTime() : temporal(timestamp);
    }
    if (raw instanceof LocalDateTime timestamp) {
      return isMoment
          ? Times.inZone(timestamp.toInstant(ZoneOffset.UTC), calendar.getTimeZone())
          : timestamp;
    }
    return (Temporal) JdbcConversions.plain(raw, calendar.getTimeZone());
  }
}
