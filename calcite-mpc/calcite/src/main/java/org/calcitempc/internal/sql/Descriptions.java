package org.calcitempc.internal.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.calcitempc.internal.parser.Selects;

/** The results of {@code DESCRIBE} and {@code SHOW TABLES}, as queries of constants. */
final class Descriptions {
  private static final SqlParserPos NOWHERE = SqlParserPos.ZERO;

  private Descriptions() {}

  static SqlNode ofColumns(RelDataType row) {
    return table(
        List.of("column_name", "column_type", "null"),
        row.getFieldList().stream()
            .map(
                field ->
                    List.of(
                        field.getName(),
                        name(field.getType()),
                        field.getType().isNullable() ? "YES" : "NO"))
            .toList());
  }

  private static String name(RelDataType type) {
    return type.toString().replaceAll(" CHARACTER SET \"[^\"]*\"| NOT NULL", "");
  }

  /** A view of a model is a function without parameters. */
  static SqlNode ofTables(CalciteSchema schema) {
    return table(
        List.of("name"),
        Stream.concat(
                schema.getTableNames().stream(),
                schema.getTablesBasedOnNullaryFunctions().keySet().stream())
            .distinct()
            .sorted()
            .map(List::of)
            .toList());
  }

  private static SqlNode table(List<String> columns, List<List<String>> rows) {
    // VALUES needs a row, even if it is not returned.
    List<SqlNode> values =
        (rows.isEmpty() ? List.of(columns) : rows).stream().map(Descriptions::row).toList();
    List<SqlNode> operands = new ArrayList<>();
    operands.add(SqlStdOperatorTable.VALUES.createCall(NOWHERE, values));
    operands.add(new SqlIdentifier("description", NOWHERE));
    columns.forEach(column -> operands.add(new SqlIdentifier(column, NOWHERE)));
    SqlSelect select = Selects.allOf(SqlStdOperatorTable.AS.createCall(NOWHERE, operands));
    select.setWhere(SqlLiteral.createBoolean(!rows.isEmpty(), NOWHERE));
    return select;
  }

  private static SqlNode row(List<String> texts) {
    return SqlStdOperatorTable.ROW.createCall(
        NOWHERE, texts.stream().map(text -> SqlLiteral.createCharString(text, NOWHERE)).toList());
  }
}
