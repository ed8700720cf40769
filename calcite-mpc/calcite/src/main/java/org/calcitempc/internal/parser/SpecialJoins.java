package org.calcitempc.internal.parser;

import static org.apache.calcite.util.Static.RESOURCE;

import org.apache.calcite.sql.JoinType;
import org.apache.calcite.sql.SqlAsofJoin;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** The joins that Calcite has a type for but cannot plan: SEMI, ANTI, and ASOF with only an ON. */
public final class SpecialJoins {
  private static final int TYPE_OPERAND = 2;

  private SpecialJoins() {}

  public static boolean isSpecial(SqlJoin join) {
    return isSemiOrAnti(join)
        || (join instanceof SqlAsofJoin asof && asof.getMatchCondition() instanceof SqlLiteral);
  }

  private static boolean isSemiOrAnti(SqlJoin join) {
    return join.getJoinType() == JoinType.LEFT_SEMI_JOIN
        || join.getJoinType() == JoinType.LEFT_ANTI_JOIN;
  }

  /** Lets Calcite see an inner join during a step that is the same for every type. */
  public static void asInner(SqlJoin join, Runnable step) {
    SqlLiteral type = join.getJoinTypeNode();
    join.setOperand(TYPE_OPERAND, JoinType.INNER.symbol(type.getParserPosition()));
    try {
      step.run();
    } finally {
      join.setOperand(TYPE_OPERAND, type);
    }
  }

  /** The node needs a MATCH_CONDITION; a literal stands for none. */
  static SqlJoin asof(
      SqlParserPos position,
      SqlNode left,
      JoinType type,
      SqlNode right,
      SqlLiteral conditionType,
      SqlNode condition,
      @Nullable SqlNode match) {
    if (match instanceof SqlLiteral) {
      throw SqlUtil.newContextException(
          match.getParserPosition(), RESOURCE.asofMatchMustBeComparison());
    }
    return new SqlAsofJoin(
        position,
        left,
        SqlLiteral.createBoolean(false, position),
        type.symbol(position),
        right,
        conditionType,
        condition,
        match == null ? SqlLiteral.createBoolean(true, position) : match);
  }

  /**
   * Calcite hides the right input of a semi or anti join from the rest of the query only if it is a
   * name or a query, so anything else becomes a query.
   */
  static SqlJoin hidingRight(SqlJoin join) {
    SqlNode right = join.getRight();
    if (!isSemiOrAnti(join)) {
      return join;
    }
    SqlParserPos position = right.getParserPosition();
    SqlNode table =
        right.getKind() == SqlKind.AS && ((SqlCall) right).operandCount() > 2
            ? right
            : SqlUtil.stripAs(right);
    if (table instanceof SqlIdentifier || table.isA(SqlKind.QUERY)) {
      return join;
    }
    if (table instanceof SqlJoin || SqlUtil.stripAs(table).getKind() == SqlKind.LATERAL) {
      throw SyntaxErrors.at(
          position,
          "The right side of a SEMI or ANTI JOIN cannot be a join or LATERAL; use EXISTS");
    }
    SqlNode query = Selects.allOf(right);
    join.setRight(
        right.getKind() == SqlKind.AS
            ? SqlStdOperatorTable.AS.createCall(position, query, ((SqlCall) right).operand(1))
            : query);
    return join;
  }
}
