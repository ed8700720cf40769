package org.calcitempc.internal.parser;

import java.util.List;
import org.apache.calcite.sql.SqlDdl;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** {@code COPY (query) TO 'path' (option value, ...)}. A table stands for all its rows. */
public final class SqlCopy extends SqlDdl {
  private static final SqlOperator OPERATOR = new SqlSpecialOperator("COPY", SqlKind.OTHER);

  public final SqlNode query;
  public final String queryText;
  public final String path;
  public final List<Option> options;

  /** An option's name in capitals, and its value without quotes, if it has one. */
  public record Option(String name, @Nullable String value) {}

  SqlCopy(
      SqlParserPos position, SqlNode query, String queryText, String path, List<Option> options) {
    super(OPERATOR, position);
    this.query = query;
    this.queryText = queryText;
    this.path = path;
    this.options = List.copyOf(options);
  }

  @Override
  public List<SqlNode> getOperandList() {
    return List.of(query);
  }

  @Override
  public void unparse(SqlWriter writer, int leftPrec, int rightPrec) {
    writer.literal("COPY (" + queryText + ") TO " + writer.getDialect().quoteStringLiteral(path));
    if (!options.isEmpty()) {
      SqlWriter.Frame frame = writer.startList("(", ")");
      for (Option option : options) {
        writer.sep(",");
        writer.keyword(option.name());
        if (option.value() != null) {
          writer.literal(writer.getDialect().quoteStringLiteral(option.value()));
        }
      }
      writer.endList(frame);
    }
  }
}
