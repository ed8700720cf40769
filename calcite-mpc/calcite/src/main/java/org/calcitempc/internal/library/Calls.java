package org.calcitempc.internal.library;

import java.math.BigDecimal;
import java.util.List;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.calcitempc.internal.rex.RowOperator;
import org.calcitempc.internal.rex.TimeText;

/** Builds the expressions that the library's functions stand for. */
record Calls(RexBuilder rexBuilder) {
  static final int MICRO_DIGITS = 6;

  private static final RowOperator PRINT = LibraryFunction.total("$PRINT", v -> print(v[0]));
  private static final RowOperator PRINT_TIME =
      LibraryFunction.total(
          "$PRINT_TIME",
          v ->
              TimeText.format(
                  (BigDecimal) v[0],
                  (boolean) v[1],
                  ((BigDecimal) v[0]).movePointLeft(3).stripTrailingZeros().scale()));

  /** Beyond these, a double is printed with an exponent. */
  private static final double LEAST_PLAIN = 1e-4;

  private static final double FIRST_TOO_LARGE = 1e16;

  RelDataTypeFactory types() {
    return rexBuilder.getTypeFactory();
  }

  RelDataType orNull(SqlTypeName type) {
    return types().createTypeWithNullability(types().createSqlType(type), true);
  }

  /** Returns a value that is NULL unless a condition holds. */
  RexNode when(RexNode condition, RexNode value) {
    return call(
        SqlStdOperatorTable.CASE, condition, value, rexBuilder.makeNullLiteral(value.getType()));
  }

  RexNode real(double value) {
    return rexBuilder.makeApproxLiteral(BigDecimal.valueOf(value));
  }

  RexNode call(SqlOperator operator, RexNode... operands) {
    return rexBuilder.makeCall(SqlParserPos.ZERO, operator, List.of(operands));
  }

  /** Returns a call that is NULL just if an operand is. */
  RexNode strict(SqlOperator operator, SqlTypeName type, List<RexNode> operands) {
    return strict(operator, types().createSqlType(type), operands);
  }

  RexNode strict(SqlOperator operator, RelDataType type, List<RexNode> operands) {
    boolean nullable = operands.stream().anyMatch(operand -> operand.getType().isNullable());
    return rexBuilder.makeCall(
        types().createTypeWithNullability(type, nullable), operator, operands);
  }

  RexNode cast(RelDataType type, RexNode value) {
    return type.equals(value.getType()) ? value : rexBuilder.makeCast(type, value, true, false);
  }

  RexNode number(long value) {
    return rexBuilder.makeBigintLiteral(BigDecimal.valueOf(value));
  }

  RexNode text(String value) {
    return rexBuilder.makeLiteral(value, types().createSqlType(SqlTypeName.VARCHAR), true);
  }

  RexNode flag(TimeUnitRange unit) {
    return rexBuilder.makeFlag(unit);
  }

  /** Returns a date or a timestamp some days later, or earlier. */
  RexNode addDays(RexNode time, RexNode days, boolean subtract) {
    RexNode day =
        rexBuilder.makeIntervalLiteral(
            subtract ? TimeUnit.DAY.multiplier.negate() : TimeUnit.DAY.multiplier,
            qualifier(TimeUnit.DAY));
    return strict(
        SqlStdOperatorTable.DATETIME_PLUS,
        time.getType(),
        List.of(time, call(SqlStdOperatorTable.MULTIPLY, day, days)));
  }

  /** Returns the interval from one time to another. */
  RexNode between(RexNode start, RexNode end, TimeUnit unit) {
    return strict(
        SqlStdOperatorTable.MINUS_DATE,
        types().createSqlIntervalType(qualifier(unit)),
        List.of(end, start));
  }

  private static SqlIntervalQualifier qualifier(TimeUnit unit) {
    return new SqlIntervalQualifier(unit, null, SqlParserPos.ZERO);
  }

  RexNode as(SqlTypeName name, RexNode value) {
    RelDataTypeFactory types = types();
    return cast(
        types.createTypeWithNullability(types.createSqlType(name), value.getType().isNullable()),
        value);
  }

  RexNode as(Argument argument, RexNode operand) {
    if (!argument.converts()
        || (argument == Argument.FORMATTED && SqlTypeUtil.isNumeric(operand.getType()))) {
      return operand;
    }
    RexNode value =
        argument == Argument.PRINTED || argument == Argument.FORMATTED ? printed(operand) : operand;
    return cast(argument.type(types(), value.getType()), value);
  }

  /** Calcite's casts to text give {@code .5}, {@code TRUE} and {@code 0E0}, and no milliseconds. */
  private RexNode printed(RexNode value) {
    return switch (value.getType().getSqlTypeName()) {
      case DECIMAL, DOUBLE, FLOAT, REAL, BOOLEAN ->
          strict(PRINT, SqlTypeName.VARCHAR, List.of(value));
      case TIME ->
          strict(PRINT_TIME, SqlTypeName.VARCHAR, List.of(value, rexBuilder.makeLiteral(false)));
      case TIMESTAMP, TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
          strict(
              PRINT_TIME,
              SqlTypeName.VARCHAR,
              List.of(as(Argument.TIMESTAMP, value), rexBuilder.makeLiteral(true)));
      default -> value;
    };
  }

  static String print(Object value) {
    if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    }
    double size =
        value instanceof Double || value instanceof Float
            ? Math.abs(((Number) value).doubleValue())
            : 0;
    if (size >= LEAST_PLAIN && size < FIRST_TOO_LARGE) {
      BigDecimal digits = new BigDecimal(value.toString()).stripTrailingZeros();
      return digits.setScale(Math.max(1, digits.scale())).toPlainString();
    }
    return value.toString();
  }
}
