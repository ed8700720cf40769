package org.calcitempc.sqltests;

import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/** Reads results as text that is the same for equal values, whatever the engine or the type. */
public final class Rows {
  private static final MathContext DOUBLE_DIGITS = new MathContext(12);

  private Rows() {}

  /** Returns the rows of a query, sorted as text. */
  public static List<String> sorted(Connection connection, String sql) throws SQLException {
    return ordered(connection, sql).stream().sorted().toList();
  }

  /** Returns the rows of a query, in the order in which they came. */
  public static List<String> ordered(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      return read(result);
    }
  }

  /** Returns each remaining row as its values joined by {@code |}. */
  public static List<String> read(ResultSet result) throws SQLException {
    int[] types = new int[result.getMetaData().getColumnCount()];
    for (int i = 0; i < types.length; i++) {
      types[i] = result.getMetaData().getColumnType(i + 1);
    }
    List<String> rows = new ArrayList<>();
    while (result.next()) {
      StringJoiner row = new StringJoiner("|");
      for (int i = 0; i < types.length; i++) {
        row.add(value(result, i + 1, types[i]));
      }
      rows.add(row.toString());
    }
    return rows;
  }

  private static String value(ResultSet result, int column, int type) throws SQLException {
    Object value = result.getObject(column);
    if (value == null) {
      return "NULL";
    }
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      return Double.isFinite(number)
          ? plain(new BigDecimal(number, DOUBLE_DIGITS))
          : Double.toString(number);
    }
    if (value instanceof BigDecimal decimal) {
      return plain(decimal);
    }
    return switch (type) {
      case Types.BINARY, Types.VARBINARY, Types.BLOB ->
          HexFormat.of().formatHex(result.getBytes(column));
      case Types.TIME -> result.getTime(column).toString();
      default -> value.toString();
    };
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }
}
