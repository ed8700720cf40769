package org.calcitempc.internal.sql;

import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.calcitempc.internal.parser.AnalystOperators;
import org.calcitempc.internal.parser.SyntaxErrors;

/** Adds an interval such as {@code '1 month 2 days'} in two steps, the months first. */
final class MixedIntervals {
  private MixedIntervals() {}

  /** Returns a sum or a difference with no such operand, and any other node as it is. */
  static SqlNode split(SqlNode node) {
    if (isMixed(node)) {
      throw SyntaxErrors.at(
          node.getParserPosition(),
          "An interval of months and days can only be added to a time, or subtracted from one");
    }
    if (node instanceof SqlCall call
        && (call.getKind() == SqlKind.PLUS || call.getKind() == SqlKind.MINUS)
        && call.operandCount() == 2) {
      if (isMixed(call.operand(1))) {
        return inSteps(call, call.operand(0), call.operand(1));
      }
      if (call.getKind() == SqlKind.PLUS && isMixed(call.operand(0))) {
        return inSteps(call, call.operand(1), call.operand(0));
      }
    }
    return node;
  }

  private static boolean isMixed(SqlNode node) {
    return AnalystOperators.isCallOf(AnalystOperators.MIXED_INTERVAL, node);
  }

  private static SqlNode inSteps(SqlCall call, SqlNode time, SqlCall interval) {
    return interval.getOperandList().stream()
        .reduce(
            time,
            (sum, part) -> call.getOperator().createCall(call.getParserPosition(), sum, part));
  }
}
