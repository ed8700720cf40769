package org.calcitempc.testing;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.table.DataSchemaProvider;
import org.calcitempc.internal.table.FileAccess;

/** Tables in memory that stand in for the folder of the {@code data} key. */
public final class Database extends AbstractSchema {
  private static final ThreadLocal<Database> CONNECTING = new ThreadLocal<>();

  private final Map<String, Table> tables = new HashMap<>();
  private final boolean columnar;

  public Database(boolean columnar) {
    this.columnar = columnar;
  }

  public static Object[] row(Object... values) {
    return values;
  }

  public Database add(String name, String columns, Object[]... rows) {
    return add(name, columns, List.of(rows));
  }

  public Database add(String name, String columns, List<Object[]> rows) {
    return add(
        name, columnar ? new MemoryTable.Columnar(columns, rows) : new MemoryTable(columns, rows));
  }

  public Database add(String name, Table table) {
    tables.put(name, table);
    return this;
  }

  @Override
  protected Map<String, Table> getTableMap() {
    return tables;
  }

  public Connection connect(String options) throws SQLException {
    CONNECTING.set(this);
    try {
      return DriverManager.getConnection("jdbc:mpc:data=.;" + options);
    } finally {
      CONNECTING.remove();
    }
  }

  /** Returns each row as its values with commas between them, in the order of the result. */
  public static List<String> rows(ResultSet result) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (result) {
      while (result.next()) {
        List<String> values = new ArrayList<>();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          Object value = result.getObject(i);
          values.add(
              value instanceof byte[] bytes ? Arrays.toString(bytes) : String.valueOf(value));
        }
        rows.add(String.join(",", values));
      }
    }
    return rows;
  }

  public static List<String> rows(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return rows(statement.executeQuery(sql));
    }
  }

  /** Serves the database that is being connected to. */
  public static final class Provider implements DataSchemaProvider {
    @Override
    public Schema open(FileAccess files, long residentBytes, Cluster.Finder clusters) {
      return CONNECTING.get();
    }
  }
}
