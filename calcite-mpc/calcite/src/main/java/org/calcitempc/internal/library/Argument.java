package org.calcitempc.internal.library;

import java.util.function.Predicate;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.type.SqlTypeFamily;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.calcitempc.internal.rex.KeyTypes;

/** What a function of the library takes in one place. */
enum Argument {
  TEXT("VARCHAR", SqlTypeUtil::isCharacter, SqlTypeName.VARCHAR),
  INTEGER("INTEGER", KeyTypes::isInteger, SqlTypeName.BIGINT),
  NUMBER("NUMERIC", SqlTypeUtil::isNumeric, SqlTypeName.DOUBLE),
  /** A date is taken as its midnight, and an instant as what the session's clocks show. */
  TIMESTAMP(
      "TIMESTAMP",
      type ->
          SqlTypeUtil.isDate(type) || type.getSqlTypeName().getFamily() == SqlTypeFamily.TIMESTAMP,
      SqlTypeName.TIMESTAMP),
  /** Is handed over as the text that it is printed as. */
  PRINTED(
      "ANY",
      type -> SqlTypeUtil.isAtomic(type) && !SqlTypeUtil.isBinary(type),
      SqlTypeName.VARCHAR),
  /** A number as it is, and anything else as it is printed. */
  FORMATTED(
      "ANY",
      type -> SqlTypeUtil.isAtomic(type) && !SqlTypeUtil.isBinary(type),
      SqlTypeName.VARCHAR),
  /** This and the following are handed over as they are. */
  ANY("ANY", type -> true, SqlTypeName.VARCHAR),
  ORDERED(
      "COMPARABLE",
      type -> KeyTypes.isComparable(type) || SqlTypeUtil.isBinary(type),
      SqlTypeName.VARCHAR),
  /** What has values between any two. */
  MEASURED(
      "NUMERIC or DATETIME",
      type ->
          SqlTypeUtil.isNumeric(type)
              || SqlTypeUtil.isDatetime(type)
              || SqlTypeUtil.isInterval(type),
      SqlTypeName.DOUBLE),
  INSTANT(
      "TIMESTAMP WITH LOCAL TIME ZONE",
      type -> type.getSqlTypeName() == SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE,
      SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE),
  INTERVAL("INTERVAL", SqlTypeUtil::isInterval, SqlTypeName.NULL),
  LIST("ARRAY", SqlTypeUtil::isArray, SqlTypeName.NULL),
  /** The name of a unit of time, as a literal. */
  UNIT("'unit'", SqlTypeUtil::isCharacter, SqlTypeName.VARCHAR);

  private final String description;

  @SuppressWarnings("ImmutableEnumChecker") // It has no state.
  private final Predicate<RelDataType> accepts;

  private final SqlTypeName type;

  Argument(String description, Predicate<RelDataType> accepts, SqlTypeName type) {
    this.description = description;
    this.accepts = accepts;
    this.type = type;
  }

  String description() {
    return description;
  }

  boolean accepts(RelDataType given) {
    return SqlTypeUtil.isNull(given) || accepts.test(given);
  }

  boolean converts() {
    return compareTo(ANY) < 0;
  }

  /** Returns the type that an operand is converted to, or that a parameter is given. */
  RelDataType type(RelDataTypeFactory types, RelDataType given) {
    int digits = SqlTypeUtil.isCharacter(given) ? Calls.MICRO_DIGITS : given.getPrecision();
    boolean hasDigits =
        this == TIMESTAMP
            && (SqlTypeUtil.isCharacter(given)
                || given.getSqlTypeName().getFamily() == SqlTypeFamily.TIMESTAMP);
    return types.createTypeWithNullability(
        hasDigits ? types.createSqlType(type, digits) : types.createSqlType(type),
        given.isNullable());
  }
}
