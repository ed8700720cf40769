package org.calcitempc.internal.library;

import java.math.BigDecimal;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.calcitempc.internal.rex.RowOperator;

/** {@code value::type}, which rounds and prints as PostgreSQL does, where Calcite's CAST cuts. */
final class InfixCast extends SqlSpecialOperator {
  private static final InfixCast INSTANCE = new InfixCast();

  /** A double is rounded to the even integer, and an exact number away from zero. */
  private static final RowOperator RINT =
      LibraryFunction.total("$RINT", v -> Math.rint((double) v[0]));

  /** What DECIMAL means without digits. Calcite's has none after the point. */
  private static final int DECIMAL_DIGITS = 18;

  private static final int DECIMAL_SCALE = 3;

  private InfixCast() {
    super("::", SqlKind.OTHER, SqlLibraryOperators.INFIX_CAST.getLeftPrec());
  }

  /**
   * Gives a parsed call its meaning. Calcite knows more about CAST, so that is used if it can be.
   */
  static void adapt(SqlBasicCall call) {
    SqlDataTypeSpec spec = call.operand(1);
    SqlTypeName type = null;
    if (spec.getTypeNameSpec() instanceof SqlBasicTypeNameSpec basic) {
      type = SqlTypeName.get(basic.getTypeName().getSimple());
      if (type == SqlTypeName.DECIMAL && basic.getPrecision() < 0) {
        SqlParserPos position = spec.getParserPosition();
        call.setOperand(
            1,
            new SqlDataTypeSpec(
                new SqlBasicTypeNameSpec(type, DECIMAL_DIGITS, DECIMAL_SCALE, position), position));
      }
    }
    boolean differs =
        type != null
            && (SqlTypeName.EXACT_TYPES.contains(type) || SqlTypeName.CHAR_TYPES.contains(type));
    boolean untyped =
        call.operand(0).getKind() == SqlKind.DYNAMIC_PARAM
            || SqlUtil.isNullLiteral(call.operand(0), false);
    call.setOperator(differs && !untyped ? INSTANCE : SqlStdOperatorTable.CAST);
  }

  @Override
  public RelDataType deriveType(SqlValidator validator, SqlValidatorScope scope, SqlCall call) {
    return validator.deriveType(
        scope,
        SqlStdOperatorTable.CAST.createCall(call.getParserPosition(), call.getOperandList()));
  }

  @Override
  public void unparse(SqlWriter writer, SqlCall call, int leftPrec, int rightPrec) {
    SqlLibraryOperators.INFIX_CAST.unparse(writer, call, leftPrec, rightPrec);
  }

  RexNode convert(SqlCall call, SqlRexContext context) {
    Calls calls = new Calls(context.getRexBuilder());
    RexNode value = context.convertExpression(call.operand(0));
    RelDataType type =
        call.<SqlDataTypeSpec>operand(1)
            .deriveType(context.getValidator(), value.getType().isNullable());
    return calls.cast(
        type,
        SqlTypeUtil.isCharacter(type)
            ? calls.as(Argument.PRINTED, value)
            : rounded(calls, value, type));
  }

  private static RexNode rounded(Calls calls, RexNode value, RelDataType target) {
    RelDataTypeFactory types = calls.rexBuilder().getTypeFactory();
    RelDataType from = value.getType();
    int scale = SqlTypeUtil.isDecimal(target) ? target.getScale() : 0;
    if (SqlTypeUtil.isApproximateNumeric(from) && !SqlTypeUtil.isDecimal(target)) {
      return calls.strict(RINT, SqlTypeName.DOUBLE, List.of(calls.as(SqlTypeName.DOUBLE, value)));
    }
    int digits = types.getTypeSystem().getMaxPrecision(SqlTypeName.DECIMAL);
    boolean cuts =
        SqlTypeUtil.isDecimal(from)
            ? from.getScale() > scale
            : SqlTypeUtil.isCharacter(from) || SqlTypeUtil.isApproximateNumeric(from);
    if (!cuts || scale == digits) {
      return value;
    }
    // The next digit decides. The value is used once, since it may be random.
    int precision =
        SqlTypeUtil.isDecimal(from) ? from.getPrecision() + 1 : target.getPrecision() + 2;
    RelDataType finer =
        types.createTypeWithNullability(
            types.createSqlType(SqlTypeName.DECIMAL, Math.min(digits, precision), scale + 1),
            from.isNullable());
    return calls.strict(
        SqlStdOperatorTable.ROUND,
        finer,
        List.of(
            calls.cast(finer, value),
            calls.rexBuilder().makeExactLiteral(BigDecimal.valueOf(scale))));
  }
}
