package org.calcitempc.internal.library;

import java.util.List;
import java.util.function.Function;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.calcitempc.internal.parser.IntervalText;
import org.calcitempc.internal.rex.KeyTypes;

/** A date plus or minus some days, and the days between two dates. */
final class DateArithmetic extends SqlBinaryOperator {
  private static final DateArithmetic PLUS = new DateArithmetic(SqlStdOperatorTable.PLUS);
  private static final DateArithmetic MINUS = new DateArithmetic(SqlStdOperatorTable.MINUS);

  private DateArithmetic(SqlOperator like) {
    super(
        like.getName(), like.getKind(), like.getLeftPrec(), true, null, null, OperandTypes.ANY_ANY);
  }

  /** Gives a sum or a difference this operator, if it has such operands. */
  static void adapt(SqlBasicCall call, Function<SqlNode, RelDataType> typeOf) {
    boolean plus = call.getOperator().equals(SqlStdOperatorTable.PLUS);
    if (!plus && !call.getOperator().equals(SqlStdOperatorTable.MINUS)) {
      return;
    }
    RelDataType left = typeOf.apply(call.operand(0));
    RelDataType right = typeOf.apply(call.operand(1));
    if (SqlTypeUtil.isDate(left)
        ? KeyTypes.isInteger(right) || (!plus && SqlTypeUtil.isDate(right))
        : plus && KeyTypes.isInteger(left) && SqlTypeUtil.isDate(right)) {
      call.setOperator(plus ? PLUS : MINUS);
    }
    if (IntervalText.hasTimeOfDay(left) || IntervalText.hasTimeOfDay(right)) {
      // Calcite would give a date, and so drop the hours.
      for (int i = 0; i < call.operandCount(); i++) {
        if (SqlTypeUtil.isDate(i == 0 ? left : right)) {
          call.setOperand(i, asTimestamp(call.operand(i)));
        }
      }
    }
  }

  private static SqlNode asTimestamp(SqlNode date) {
    SqlParserPos position = date.getParserPosition();
    return SqlStdOperatorTable.CAST.createCall(
        position,
        date,
        new SqlDataTypeSpec(new SqlBasicTypeNameSpec(SqlTypeName.TIMESTAMP, position), position));
  }

  @Override
  public RelDataType deriveType(SqlValidator validator, SqlValidatorScope scope, SqlCall call) {
    List<RelDataType> operands =
        call.getOperandList().stream().map(e -> validator.deriveType(scope, e)).toList();
    RelDataTypeFactory types = validator.getTypeFactory();
    return types.createTypeWithNullability(
        types.createSqlType(
            operands.stream().allMatch(SqlTypeUtil::isDate)
                ? SqlTypeName.BIGINT
                : SqlTypeName.DATE),
        operands.stream().anyMatch(RelDataType::isNullable));
  }

  RexNode convert(SqlCall call, SqlRexContext context) {
    Calls calls = new Calls(context.getRexBuilder());
    RexNode left = context.convertExpression(call.operand(0));
    RexNode right = context.convertExpression(call.operand(1));
    if (!SqlTypeUtil.isDate(right.getType())) {
      return calls.addDays(left, right, kind == SqlKind.MINUS);
    }
    return SqlTypeUtil.isDate(left.getType())
        ? calls.as(SqlTypeName.BIGINT, calls.between(right, left, TimeUnit.DAY))
        : calls.addDays(right, left, false);
  }
}
