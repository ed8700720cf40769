package org.calcitempc.internal.parser;

import java.util.List;
import org.apache.calcite.sql.SqlDrop;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.parser.SqlParserPos;

/** {@code DROP VIEW} or {@code DROP TABLE}, of one name or several. */
public final class SqlDropRelations extends SqlDrop {
  private static final SqlOperator OPERATOR = new SqlSpecialOperator("DROP", SqlKind.OTHER_DDL);

  public final boolean view;
  public final List<SqlIdentifier> names;

  SqlDropRelations(
      SqlParserPos position, boolean view, boolean ifExists, List<SqlIdentifier> names) {
    super(OPERATOR, position, ifExists);
    this.view = view;
    this.names = List.copyOf(names);
  }

  @Override
  public List<SqlNode> getOperandList() {
    return List.copyOf(names);
  }

  @Override
  public void unparse(SqlWriter writer, int leftPrec, int rightPrec) {
    writer.keyword(view ? "DROP VIEW" : "DROP TABLE");
    if (ifExists) {
      writer.keyword("IF EXISTS");
    }
    writer.list(SqlWriter.FrameTypeEnum.SIMPLE, SqlWriter.COMMA, new SqlNodeList(names, pos));
  }
}
