package org.calcitempc.internal.parser;

import java.util.EnumSet;
import java.util.List;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlPrefixOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.parser.SqlParserUtil;
import org.apache.calcite.sql.parser.SqlParserUtil.ToTreeListItem;
import org.jspecify.annotations.Nullable;

/** Edits the flat list of operands and operators from which Calcite builds an expression. */
final class Terms {
  private Terms() {}

  /** Takes off the last operand with its subscripts and fields, which bind most tightly. */
  static SqlNode removeLastOperand(List<@Nullable Object> terms, SqlParserPos position) {
    int start = terms.size() - 1;
    while (start > 0
        && terms.get(start - 1) instanceof ToTreeListItem item
        && item.getOperator().getLeftPrec() >= SqlStdOperatorTable.DOT.getLeftPrec()
        && !(item.getOperator() instanceof SqlPrefixOperator)) {
      start -= 2;
    }
    SqlKind before =
        start > 0 && terms.get(start - 1) instanceof ToTreeListItem item
            ? item.getOperator().getKind()
            : SqlKind.OTHER;
    if (!(terms.get(start) instanceof SqlNode)
        || before.belongsTo(EnumSet.of(SqlKind.IN, SqlKind.NOT_IN, SqlKind.SOME, SqlKind.ALL))) {
      throw SyntaxErrors.at(position, "Put the condition before '::' in parentheses");
    }
    List<@Nullable Object> tail =
        terms.subList(before == SqlKind.EXISTS ? start - 1 : start, terms.size());
    SqlNode operand = SqlParserUtil.toTree(tail);
    tail.clear();
    return operand;
  }
}
