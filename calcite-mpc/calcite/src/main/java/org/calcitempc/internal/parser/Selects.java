package org.calcitempc.internal.parser;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Builds the queries that shorter forms stand for. */
public final class Selects {
  private Selects() {}

  public static SqlSelect allOf(SqlNode from) {
    SqlParserPos position = from.getParserPosition();
    SqlNodeList star = new SqlNodeList(List.of(SqlIdentifier.star(position)), position);
    return new SqlSelect(
        position, null, star, from, null, null, null, null, null, null, null, null, null);
  }

  static SqlSelect describing(SqlNode query) {
    return allOf(AnalystOperators.DESCRIBE.createCall(query.getParserPosition(), query));
  }
}
