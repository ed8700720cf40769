package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Doubles;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.calcitempc.internal.jdbc.Reports;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TpchTest {
  private static final double SCALE = 0.01;

  /**
   * The queries that have no inner join: 1 and 6 have one table, 13 and 22 an outer or anti join.
   */
  private static final Set<Integer> NO_INNER_JOIN = Set.of(1, 6, 13, 22);

  /** Each query runs under {@code auto} and under one of these. */
  private static final List<String> FORCED =
      List.of("hypercube", "one_round", "multi_round", "binary");

  private static final Map<String, Connection> CONNECTIONS = new LinkedHashMap<>();
  private static Connection duckDb;

  @BeforeAll
  static void generate(@TempDir Path folder) throws Exception {
    Tpch.writeCsv(SCALE, folder);
    duckDb = DuckDb.open(1);
    DuckDb.loadCsv(duckDb, folder);
    for (String strategy : Iterables.concat(List.of("auto"), FORCED)) {
      String servers = strategy.equals("auto") ? "" : ";servers=16";
      CONNECTIONS.put(
          strategy,
          DriverManager.getConnection(
              "jdbc:mpc:data=" + folder + ";strategy=" + strategy + servers));
    }
  }

  @AfterAll
  static void close() throws SQLException {
    duckDb.close();
    for (Connection connection : CONNECTIONS.values()) {
      connection.close();
    }
  }

  static IntStream numbers() {
    return IntStream.rangeClosed(1, 22);
  }

  @ParameterizedTest(name = "query {0}")
  @MethodSource("numbers")
  void givesDuckDbsAnswer(int number) throws SQLException {
    String sql = Tpch.queries().get(number - 1);
    List<String> expected = Rows.ordered(duckDb, sql);
    assertThat(expected).isNotEmpty();

    for (String strategy : List.of("auto", FORCED.get(number % FORCED.size()))) {
      Connection connection = CONNECTIONS.get(strategy);
      List<String> actual = Rows.ordered(connection, sql);
      assertThat(actual).as(strategy).hasSameSizeAs(expected);
      for (int row = 0; row < expected.size(); row++) {
        assertAlike(strategy + ", row " + row, actual.get(row), expected.get(row));
      }
      if (!NO_INNER_JOIN.contains(number)) {
        assertThat(Reports.last(connection)).as(strategy).isNotEmpty();
      }
    }
  }

  /** DuckDB reads prices as DOUBLE, so its sums are rounded. */
  private static void assertAlike(String where, String actualRow, String expectedRow) {
    String[] actual = actualRow.split("\\|");
    String[] expected = expectedRow.split("\\|");
    assertThat(actual).as(where).hasSameSizeAs(expected);
    for (int i = 0; i < expected.length; i++) {
      Double number = expected[i].contains(".") ? Doubles.tryParse(expected[i]) : null;
      if (number == null) {
        assertThat(actual[i]).as(where).isEqualTo(expected[i]);
      } else {
        assertThat(Double.valueOf(actual[i])).as(where).isCloseTo(number, withinPercentage(1e-7));
      }
    }
  }
}
