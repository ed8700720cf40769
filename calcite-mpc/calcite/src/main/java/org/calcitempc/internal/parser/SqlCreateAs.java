package org.calcitempc.internal.parser;

import java.util.List;
import org.apache.calcite.sql.SqlCreate;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.util.ImmutableNullableList;
import org.jspecify.annotations.Nullable;

/** {@code CREATE VIEW} or {@code CREATE TABLE} with {@code AS query}. */
public final class SqlCreateAs extends SqlCreate {
  /** Calcite would carry out a statement of a DDL kind as soon as it is prepared. */
  private static final SqlOperator OPERATOR = new SqlSpecialOperator("CREATE", SqlKind.OTHER);

  public final boolean view;
  public final SqlIdentifier name;
  public final @Nullable SqlNodeList columns;
  public final SqlNode query;

  /** The query as it was written. Validation changes a tree, so a view parses this for each use. */
  public final String queryText;

  SqlCreateAs(
      SqlParserPos position,
      boolean view,
      boolean replace,
      boolean ifNotExists,
      SqlIdentifier name,
      @Nullable SqlNodeList columns,
      SqlNode query,
      String queryText) {
    super(OPERATOR, position, replace, ifNotExists);
    this.view = view;
    this.name = name;
    this.columns = columns;
    this.query = query;
    this.queryText = queryText;
  }

  @Override
  public List<SqlNode> getOperandList() {
    return ImmutableNullableList.of(name, columns, query);
  }

  @Override
  public void unparse(SqlWriter writer, int leftPrec, int rightPrec) {
    writer.keyword(getReplace() ? "CREATE OR REPLACE" : "CREATE");
    writer.keyword(view ? "VIEW" : "TABLE");
    if (ifNotExists) {
      writer.keyword("IF NOT EXISTS");
    }
    name.unparse(writer, 0, 0);
    if (columns != null) {
      writer.list(SqlWriter.FrameTypeEnum.PARENTHESES, SqlWriter.COMMA, columns);
    }
    writer.keyword("AS");
    writer.literal(queryText);
  }
}
