package org.calcitempc.bench;

import com.google.common.primitives.Doubles;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A result, in any order. One of more than 1,000 rows is a single row: their number, and the sum of
 * each integer times its column's position.
 */
record Answer(List<List<String>> rows) {
  private static final int MOST_ROWS = 1000;
  private static final Set<Integer> INTEGERS = Set.of(Types.INTEGER, Types.BIGINT);

  /** Reads every value of every row. */
  static Answer read(ResultSet result) throws SQLException {
    int width = result.getMetaData().getColumnCount();
    boolean[] integral = new boolean[width + 1];
    for (int c = 1; c <= width; c++) {
      integral[c] = INTEGERS.contains(result.getMetaData().getColumnType(c));
    }
    List<List<String>> rows = new ArrayList<>();
    long count = 0;
    long checksum = 0;
    for (; result.next(); count++) {
      for (int c = 1; c <= width; c++) {
        if (integral[c]) {
          checksum += c * result.getLong(c);
        } else {
          result.getObject(c);
        }
      }
      if (count < MOST_ROWS) {
        List<String> row = new ArrayList<>();
        for (int c = 1; c <= width; c++) {
          row.add(String.valueOf(result.getString(c)));
        }
        rows.add(row);
      }
    }
    return new Answer(count <= MOST_ROWS ? rows : List.of(List.of("" + count, "" + checksum)));
  }

  /** Returns whether the rows are the same: integers and text exactly, fractions to five digits. */
  boolean matches(Answer other) {
    List<String> mine = cells();
    List<String> theirs = other.cells();
    return rows.size() == other.rows.size()
        && mine.size() == theirs.size()
        && IntStream.range(0, mine.size()).allMatch(i -> same(mine.get(i), theirs.get(i)));
  }

  private List<String> cells() {
    return rows.stream()
        .sorted(Comparator.comparing(row -> row.toString().replaceAll("\\.\\d+", "")))
        .flatMap(List::stream)
        .toList();
  }

  private static boolean same(String a, String b) {
    Double x = Doubles.tryParse(a);
    Double y = Doubles.tryParse(b);
    return x != null && y != null && (a + b).contains(".")
        ? Math.abs(x - y) <= 1e-5 * Math.max(1, Math.abs(x))
        : a.equals(b);
  }
}
