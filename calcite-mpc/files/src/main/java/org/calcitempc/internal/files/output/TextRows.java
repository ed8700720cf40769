package org.calcitempc.internal.files.output;

import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A result set read as text, a row at a time. */
public final class TextRows {
  private static final Pattern FORMULA = Pattern.compile("[\t\r\n]|\\s*+[=+\\-@＝＋－＠]");

  private final ResultSet result;
  private final boolean spreadsheetSafe;
  private final LongConsumer counter;
  private final List<String> labels = new ArrayList<>();
  private final List<Kind> kinds = new ArrayList<>();
  private long count;

  private TextRows(ResultSet result, boolean spreadsheetSafe, LongConsumer counter) {
    this.result = result;
    this.spreadsheetSafe = spreadsheetSafe;
    this.counter = counter;
  }

  /**
   * Wraps a result set.
   *
   * @param spreadsheetSafe whether to put an apostrophe before text that starts like a formula
   * @param counter is told from time to time how many rows were read
   */
  public static TextRows of(ResultSet result, boolean spreadsheetSafe, LongConsumer counter)
      throws SQLException {
    TextRows rows = new TextRows(result, spreadsheetSafe, counter);
    ResultSetMetaData columns = result.getMetaData();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      rows.labels.add(rows.guard(columns.getColumnLabel(i)));
      rows.kinds.add(Kind.of(columns.getColumnType(i)));
    }
    return rows;
  }

  public List<String> labels() {
    return labels;
  }

  public boolean isNumber(int column) {
    return kinds.get(column) == Kind.NUMBER;
  }

  /** Returns how many rows have been read. */
  long count() {
    return count;
  }

  List<Kind> kinds() {
    return kinds;
  }

  /** Returns the next row, with null for NULL, or null at the end. */
  public @Nullable String @Nullable [] next() throws SQLException {
    if (!result.next()) {
      return null;
    }
    @Nullable String[] row = new String[kinds.size()];
    for (int i = 0; i < row.length; i++) {
      row[i] = text(i + 1, kinds.get(i));
    }
    if (++count % 1024 == 0) {
      counter.accept(count);
    }
    return row;
  }

  private @Nullable String text(int column, Kind kind) throws SQLException {
    if (kind == Kind.TEXT) {
      String text = result.getString(column);
      return text == null ? null : guard(text);
    }
    Object value = result.getObject(column);
    if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    return value == null ? null : value.toString();
  }

  private String guard(String text) {
    return spreadsheetSafe && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  /** What the formats need to know of a column's type. */
  enum Kind {
    NUMBER,
    BOOLEAN,
    BINARY,
    TEXT;

    static Kind of(int jdbcType) {
      return switch (jdbcType) {
        case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> NUMBER;
        case Types.DECIMAL, Types.NUMERIC, Types.REAL, Types.FLOAT, Types.DOUBLE -> NUMBER;
        case Types.BOOLEAN -> BOOLEAN;
        case Types.BINARY, Types.VARBINARY -> BINARY;
        default -> TEXT;
      };
    }
  }
}
