package org.calcitempc.internal.parser;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;

/**
 * The keyword of a {@code SELECT DISTINCT ON (keys)}. The keys are the last items of its ORDER BY,
 * where Calcite resolves aliases, ordinals and aggregates just as they need. To Calcite this
 * keyword is ALL, and it survives every copy of the query.
 */
public final class DistinctOn extends SqlLiteral {
  private static final int KEYWORDS_OPERAND = 0;

  private final int keyCount;

  private DistinctOn(int keyCount, SqlParserPos position) {
    super(SqlSelectKeyword.ALL, SqlTypeName.SYMBOL, position);
    this.keyCount = keyCount;
  }

  /** Returns how many items at the end of a query's ORDER BY are keys of DISTINCT ON. */
  public static int keyCount(SqlSelect select) {
    return select.getModifierNode(SqlSelectKeyword.ALL) instanceof DistinctOn on ? on.keyCount : 0;
  }

  /** Takes the list of keys, if there is one, out of the select list where it was parsed. */
  static void moveKeysToOrder(SqlSelect select) {
    if (!(select.getSelectList().get(0) instanceof SqlNodeList keys)) {
      return;
    }
    select.getSelectList().remove(0);
    SqlParserPos position = keys.getParserPosition();
    select.setOperand(
        KEYWORDS_OPERAND,
        new SqlNodeList(List.of(new DistinctOn(keys.size(), position)), position));
    select.setOrderBy(keys);
  }

  /** Puts the ORDER BY that follows a query before its keys. */
  static SqlOrderBy merge(SqlOrderBy order) {
    SqlNode body = order.query instanceof SqlWith with ? with.body : order.query;
    if (!(body instanceof SqlSelect select) || keyCount(select) == 0) {
      return order;
    }
    SqlNodeList keys = requireNonNull(select.getOrderList());
    SqlNodeList all = new SqlNodeList(order.orderList, keys.getParserPosition());
    all.addAll(keys);
    select.setOrderBy(null);
    return new SqlOrderBy(order.getParserPosition(), order.query, all, order.offset, order.fetch);
  }

  @Override
  public DistinctOn clone(SqlParserPos position) {
    return new DistinctOn(keyCount, position);
  }

  @Override
  public void unparse(SqlWriter writer, int leftPrec, int rightPrec) {
    writer.keyword("DISTINCT ON LAST " + keyCount);
  }
}
