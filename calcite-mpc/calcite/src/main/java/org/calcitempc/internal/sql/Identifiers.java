package org.calcitempc.internal.sql;

import com.google.common.collect.Sets;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.util.SqlShuttle;
import org.apache.calcite.util.Util;
import org.jspecify.annotations.Nullable;

/** Replaces the column references of an expression, but not those of its sub-queries. */
final class Identifiers extends SqlShuttle {
  private final Function<SqlIdentifier, SqlNode> replacement;
  private final Predicate<SqlCall> skipped;

  Identifiers(Function<SqlIdentifier, SqlNode> replacement) {
    this(replacement, call -> false);
  }

  /** Creates a shuttle that leaves the {@code skipped} calls as they are. */
  Identifiers(Function<SqlIdentifier, SqlNode> replacement, Predicate<SqlCall> skipped) {
    this.replacement = replacement;
    this.skipped = skipped;
  }

  SqlNode in(SqlNode expression) {
    return Util.first(expression.accept(this), expression);
  }

  @Nullable SqlNode inClause(@Nullable SqlNode clause) {
    return clause == null ? null : in(clause);
  }

  @Nullable SqlNodeList inList(@Nullable SqlNodeList list) {
    return (SqlNodeList) inClause(list);
  }

  /** Rewrites an item of a select list, which keeps its name. */
  SqlNode inSelectItem(SqlNode item) {
    SqlNode rewritten = in(item);
    return rewritten != item && item instanceof SqlIdentifier id
        ? named(rewritten, Util.last(id.names))
        : rewritten;
  }

  /** Rewrites only the arguments and filters of the aggregate calls in an expression. */
  SqlNode inAggregates(SqlNode expression) {
    return inCalls(expression, Identifiers::isAggregate);
  }

  /** As {@link #inAggregates}, but takes no window function for an aggregate. */
  SqlNode inGroupAggregates(SqlNode expression) {
    Set<SqlNode> windowed = Sets.newIdentityHashSet();
    return inCalls(
        expression,
        call -> {
          if (call.getKind() == SqlKind.OVER
              || (windowed.contains(call)
                  && !call.getOperator().isAggregator()
                  && call.operandCount() > 0)) {
            windowed.add(call.operand(0));
          }
          return isAggregate(call) && !windowed.contains(call);
        });
  }

  /** Rewrites the outermost calls that are chosen. */
  private SqlNode inCalls(SqlNode expression, Predicate<SqlCall> chosen) {
    SqlShuttle finder =
        new SqlShuttle() {
          @Override
          public @Nullable SqlNode visit(SqlCall call) {
            return chosen.test(call)
                ? in(call)
                : call.isA(SqlKind.QUERY) ? call : super.visit(call);
          }
        };
    return Util.first(expression.accept(finder), expression);
  }

  static boolean isAggregate(SqlCall call) {
    return call.getOperator().isAggregator() || call.getKind() == SqlKind.FILTER;
  }

  static SqlNode named(SqlNode value, String name) {
    return SqlStdOperatorTable.AS.createCall(
        value.getParserPosition(), value, new SqlIdentifier(name, value.getParserPosition()));
  }

  @Override
  public SqlNode visit(SqlIdentifier id) {
    return id.isStar() ? id : replacement.apply(id);
  }

  @Override
  public SqlNode visit(SqlCall call) {
    if (call.isA(SqlKind.QUERY) || call.getKind() == SqlKind.LAMBDA || skipped.test(call)) {
      return call;
    }
    CallCopyingArgHandler operands = new CallCopyingArgHandler(call, false);
    call.getOperator().acceptCall(this, call, /* onlyExpressions= */ true, operands);
    return operands.result();
  }
}
