package org.calcitempc.sqltests;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.DataContext;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelProtoDataType;
import org.apache.calcite.schema.ScannableTable;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.type.SqlTypeName;

/** Rows in Calcite's internal form, with no statistics: the plainest table a host can bring. */
public final class MemoryTable extends AbstractTable implements ScannableTable {
  private final RelProtoDataType rowType;
  private final List<Object[]> rows;

  public MemoryTable(RelProtoDataType rowType, List<Object[]> rows) {
    this.rowType = rowType;
    this.rows = rows;
  }

  /** Copies a table of integers and text out of another database. */
  public static MemoryTable copy(Connection source, String table) throws SQLException {
    try (Statement statement = source.createStatement();
        ResultSet result = statement.executeQuery("SELECT * FROM " + table)) {
      ResultSetMetaData columns = result.getMetaData();
      List<String> names = new ArrayList<>();
      List<SqlTypeName> types = new ArrayList<>();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        names.add(columns.getColumnName(i));
        types.add(SqlTypeName.getNameForJdbcType(columns.getColumnType(i)));
      }
      List<Object[]> rows = new ArrayList<>();
      while (result.next()) {
        Object[] row = new Object[names.size()];
        for (int i = 0; i < row.length; i++) {
          row[i] = result.getObject(i + 1);
        }
        rows.add(row);
      }
      return new MemoryTable(
          factory ->
              factory.createStructType(
                  types.stream()
                      .map(t -> factory.createTypeWithNullability(factory.createSqlType(t), true))
                      .toList(),
                  names),
          rows);
    }
  }

  /** Adds this table to a connection's root schema. */
  public void addTo(Connection connection, String name) throws SQLException {
    connection.unwrap(CalciteConnection.class).getRootSchema().add(name, this);
  }

  @Override
  public RelDataType getRowType(RelDataTypeFactory factory) {
    return rowType.apply(factory);
  }

  @Override
  public Enumerable<Object[]> scan(DataContext root) {
    return Linq4j.asEnumerable(rows);
  }
}
