package org.calcitempc.internal.parser;

import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSetOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.validate.SqlValidator;
import org.jspecify.annotations.Nullable;

/** The operators of syntax that is spelt out after parsing. None reaches a plan. */
public final class AnalystOperators {
  /** The only key of {@code GROUP BY ALL}. */
  public static final SqlOperator ALL_KEYS = new Placeholder("ALL");

  /** An interval of months and one of days, for which Calcite has no common type. */
  public static final SqlOperator MIXED_INTERVAL = new Placeholder("INTERVAL");

  /** A table with a row for each column of the operand, which is a query. */
  public static final SqlOperator DESCRIBE = new Placeholder("DESCRIBE");

  /** A table of the names of the tables. */
  public static final SqlOperator SHOW_TABLES = new Placeholder("SHOW TABLES");

  /** The statement that runs its operand, a query, and tells what that took. */
  public static final SqlOperator EXPLAIN_ANALYZE = new Placeholder("EXPLAIN ANALYZE");

  /** The unions whose columns are matched by name. */
  public static final SqlSetOperator UNION_BY_NAME = byName(SqlStdOperatorTable.UNION);

  public static final SqlSetOperator UNION_ALL_BY_NAME = byName(SqlStdOperatorTable.UNION_ALL);

  /** Binds more tightly than a product, and less than a sign. */
  static final SqlBinaryOperator POWER =
      new SqlBinaryOperator(
          "**",
          SqlKind.OTHER,
          SqlStdOperatorTable.MULTIPLY.getLeftPrec() + 2,
          true,
          null,
          null,
          null) {
        @Override
        public SqlNode rewriteCall(SqlValidator validator, SqlCall call) {
          return SqlStdOperatorTable.POWER.createCall(
              call.getParserPosition(), call.getOperandList());
        }
      };

  private AnalystOperators() {}

  private static SqlSetOperator byName(SqlSetOperator union) {
    return new SqlSetOperator(
        union.getName() + " BY NAME", SqlKind.UNION, union.getLeftPrec(), union.isAll());
  }

  public static boolean isCallOf(SqlOperator operator, @Nullable SqlNode node) {
    return node instanceof SqlCall call && call.getOperator().equals(operator);
  }

  private static final class Placeholder extends SqlSpecialOperator {
    Placeholder(String name) {
      super(name, SqlKind.OTHER);
    }

    @Override
    public void unparse(SqlWriter writer, SqlCall call, int leftPrec, int rightPrec) {
      writer.keyword(getName());
      call.getOperandList().forEach(operand -> operand.unparse(writer, 0, 0));
    }
  }
}
