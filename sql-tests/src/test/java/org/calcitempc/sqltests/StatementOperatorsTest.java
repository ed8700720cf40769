package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.runtime.Hook;
import org.calcitempc.internal.jdbc.Reports;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The operators between joins, from SQL to the result set, beside DuckDB's. */
class StatementOperatorsTest {
  private static final List<String> VALUES =
      List.of("i", "big", "p", "CAST(p AS DOUBLE)", "s", "d");
  private static final String COUNTING =
      "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 9) ";

  private static Connection ours;
  private static Connection duckDb;

  @BeforeAll
  static void makeTables(@TempDir Path path) throws IOException, SQLException {
    Random random = new Random(1);
    Folder folder =
        new Folder(path)
            .table("e", "src,dst", 30, row -> random.nextInt(20) + "," + random.nextInt(20))
            .table(
                "t",
                "id,g,i,big,p,s,d",
                60,
                row ->
                    Stream.of(
                            random.nextInt(3),
                            random.nextInt(12) - 4,
                            5_000_000_000L + random.nextInt(9),
                            random.nextInt(6) + "." + 25 * (1 + random.nextInt(3)),
                            "w" + random.nextInt(12),
                            LocalDate.of(2024, 1, 25).plusDays(random.nextInt(45)))
                        .map(value -> random.nextInt(8) == 0 ? "" : value.toString())
                        .collect(Collectors.joining(",", row + ",", "")));
    ours = folder.connect("");
    duckDb = DuckDb.open(1);
    DuckDb.loadCsv(duckDb, path);
  }

  @AfterAll
  static void close() throws SQLException {
    ours.close();
    duckDb.close();
  }

  private static String any(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static String direction(Random random) {
    return any(random, " ASC", " DESC") + any(random, " NULLS FIRST", " NULLS LAST");
  }

  private static String frame(Random random, String unit, String near, String far) {
    List<String> bounds =
        List.of(
            "UNBOUNDED PRECEDING",
            far + " PRECEDING",
            near + " PRECEDING",
            "CURRENT ROW",
            near + " FOLLOWING",
            far + " FOLLOWING",
            "UNBOUNDED FOLLOWING");
    int start = random.nextInt(6);
    int end = Math.max(1, start + random.nextInt(7 - start));
    return " %s BETWEEN %s AND %s".formatted(unit, bounds.get(start), bounds.get(end));
  }

  private static String window(Random random) {
    String value = VALUES.get(random.nextInt(VALUES.size()));
    String number = VALUES.get(random.nextInt(4));
    String key = VALUES.get(random.nextInt(VALUES.size()));
    String partition = any(random, "", "PARTITION BY g", "PARTITION BY g, i > 2");
    String order = " ORDER BY " + key + direction(random);
    String aggregate =
        any(
                random,
                "COUNT(*)",
                "COUNT(%1$s)",
                "MIN(%1$s)",
                "MAX(%1$s)",
                "SUM(%2$s)",
                "AVG(i)",
                "COUNT(DISTINCT %1$s)",
                "SUM(DISTINCT %2$s)")
            .formatted(value, number);
    String picked =
        any(random, "FIRST_VALUE(%s)", "LAST_VALUE(%s)", "NTH_VALUE(%s, 2)").formatted(value);
    String shifted =
        any(random, "ROW_NUMBER()", "NTILE(7)", "LAG(%1$s)", "LEAD(%1$s, 2)", "LAG(%1$s, 3, %1$s)")
            .formatted(value);
    String range =
        switch (key) {
          case "s" -> "";
          case "d" -> frame(random, "RANGE", "INTERVAL '3' DAY", "INTERVAL '20' DAY");
          default -> frame(random, "RANGE", "1", "3");
        };
    String rows = order + ", id" + frame(random, "ROWS", "1", "20");
    String over = "%s OVER (" + partition + "%s)";
    return any(
        random,
        over.formatted(
            any(random, "RANK()", "DENSE_RANK()", "PERCENT_RANK()", "CUME_DIST()"), order),
        over.formatted(shifted, order + ", id"),
        over.formatted(picked, rows),
        over.formatted(aggregate, rows),
        over.formatted(aggregate, any(random, "", order)),
        over.formatted(aggregate, order + range));
  }

  @Test
  void randomWindowsAndSorts() throws SQLException {
    for (int seed = 0; seed < Integer.getInteger("windows", 100); seed++) {
      Random random = new Random(seed * 7919L);
      String sql =
          "SELECT id, %s, %s FROM t ORDER BY %s, id %s"
              .formatted(
                  window(random),
                  window(random),
                  VALUES.get(random.nextInt(VALUES.size())) + direction(random),
                  any(random, "", "LIMIT 40", "LIMIT 30 OFFSET 5"));
      assertThat(withoutCode(sql)).as(sql).isEqualTo(Rows.ordered(duckDb, sql));
    }
  }

  /** Runs a query, and asserts that Calcite has generated no code for its operators. */
  private static List<String> withoutCode(String sql) throws SQLException {
    List<Object> code = new ArrayList<>();
    Consumer<Object> listener = code::add;
    try (Hook.Closeable ignored = Hook.JAVA_PLAN.addThread(listener)) {
      List<String> rows = Rows.ordered(ours, sql);
      assertThat(code).as(sql).isEmpty();
      return rows;
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT i, s FROM t UNION SELECT p, 'w1' FROM t UNION SELECT NULL, NULL",
        "SELECT i FROM t INTERSECT ALL SELECT src FROM e INTERSECT ALL SELECT dst FROM e",
        "SELECT i FROM t EXCEPT ALL SELECT src FROM e EXCEPT ALL SELECT g FROM t",
        "SELECT big - 5000000000 FROM t EXCEPT SELECT g FROM t",
        "SELECT p - 0.25 FROM t INTERSECT SELECT i FROM t",
        "SELECT d FROM t UNION ALL SELECT CAST(NULL AS DATE)",
        "SELECT * FROM (VALUES (1, 'a', 1.5, TRUE), (3000000000, 'bc', 2, NULL)) v (a, b, c, d)",
        "SELECT q FROM (SELECT i, MOD(12, i) AS q FROM t) x WHERE i <> 0",
        "SELECT id FROM (SELECT id, RANK() OVER (ORDER BY i NULLS LAST) r FROM t) x WHERE r < 9",
        COUNTING + "SELECT a.n, b.n FROM r a JOIN r b ON a.n = b.n + 2",
        "WITH RECURSIVE r (n) AS (SELECT MIN(src) FROM e UNION"
            + " SELECT dst FROM r JOIN (SELECT * FROM e UNION SELECT dst, src FROM e) u ON n = src)"
            + " SELECT n FROM r",
        "WITH RECURSIVE r (a, b) AS (SELECT * FROM e UNION SELECT a, dst FROM r, e WHERE b = src)"
            + " SELECT a, COUNT(*) FROM r GROUP BY a",
        "WITH RECURSIVE r (n, path) AS (SELECT 1, 'a' UNION ALL"
            + " SELECT n + 1, path || 'b' FROM r WHERE n < 5) SELECT * FROM r",
        "WITH RECURSIVE r (n, cost) AS (SELECT 1, 0.00 + 1000000 UNION ALL"
            + " SELECT n + 1, cost + COALESCE(p, 1) FROM r JOIN t ON id = n) SELECT * FROM r",
        "WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT COALESCE(dst, n + 1)"
            + " FROM r FULL JOIN e ON n = src WHERE n < 15) SELECT n FROM r",
      })
  void runsWhollyOnVectors(String sql) throws SQLException {
    assertThat(withoutCode(sql)).containsExactlyInAnyOrderElementsOf(Rows.sorted(duckDb, sql));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, u FROM t LEFT JOIN UNNEST(ARRAY[g, i]) x (u) ON u > 1 WHERE id < 9 ORDER BY u NULLS LAST, id",
        "SELECT id, SUM(i) OVER (ORDER BY id ROWS 2 PRECEDING EXCLUDE CURRENT ROW) FROM t"
            + " WHERE i IS NOT NULL ORDER BY 1 LIMIT 20 OFFSET 1",
        "WITH w AS (SELECT g, SUM(i) AS n FROM t GROUP BY g) SELECT n FROM w"
            + " UNION ALL SELECT u FROM w LEFT JOIN UNNEST(ARRAY[n, n]) x (u) ON u IS NOT NULL ORDER BY 1",
        "WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT u FROM r LEFT JOIN UNNEST(ARRAY[2 * n, 3 * n]) x (u)"
            + " ON u < 99 WHERE COALESCE(u, n) <> n) SELECT n FROM r ORDER BY n DESC",
      })
  void runsAboveAndBelowCalcitesOperators(String sql) throws SQLException {
    assertThat(Rows.ordered(ours, sql)).isEqualTo(Rows.ordered(duckDb, sql));
    assertThat(operators()).contains("Calcite's operators");
  }

  private static List<String> operators() throws SQLException {
    return Reports.lastOperators(ours).stream().map(report -> report.label().name()).toList();
  }

  @Test
  void aWithQueryThatIsUsedTwiceIsComputedOnce() throws SQLException {
    String sql =
        "WITH w AS (SELECT g, SUM(i) AS n, MAX(s) AS m FROM t GROUP BY g)"
            + " SELECT m FROM w WHERE n = (SELECT MAX(n) FROM w WHERE g > 0)";
    assertThat(Rows.sorted(ours, sql)).isEqualTo(Rows.sorted(duckDb, sql));
    assertThat(operators()).containsOnlyOnce("Scan t");
  }

  @Test
  void eachWithQueryHasItsOwnRandomValues() throws SQLException {
    String sql =
        "WITH a AS (SELECT RAND() AS x FROM t), b AS (SELECT RAND() AS x FROM t)"
            + " SELECT (SELECT COUNT(*) FROM a p, a q WHERE p.x = q.x),"
            + " (SELECT COUNT(*) FROM a, b WHERE a.x = b.x), (SELECT COUNT(*) FROM b)";
    assertThat(Rows.ordered(ours, sql)).containsExactly("60|0|60");
  }

  @Test
  void operatorsCountTheirRows() throws SQLException {
    Rows.ordered(ours, "SELECT id FROM t WHERE id < 20 ORDER BY id LIMIT 5");
    assertThat(Reports.lastOperators(ours))
        .map(report -> report.label().depth() + " " + report.label().name() + " " + report.rows())
        .containsExactly("0 Top-k 5", "1 Filter 20", "2 Scan t 60");
  }

  @Test
  void limitsAreReadInEachExecution() throws SQLException {
    try (PreparedStatement statement =
        ours.prepareStatement("SELECT id FROM t ORDER BY id DESC LIMIT ? OFFSET ?")) {
      statement.setInt(1, 2);
      statement.setInt(2, 0);
      assertThat(Rows.read(statement.executeQuery())).containsExactly("59", "58");
      statement.setInt(2, 59);
      assertThat(Rows.read(statement.executeQuery())).containsExactly("0");
    }
  }

  @Test
  void aLimitEndsARecursionThatWouldNotEnd() throws SQLException {
    String sql = COUNTING.replace(" WHERE n < 9", "") + "SELECT n FROM r WHERE n > 2 LIMIT 2";
    assertThat(Rows.ordered(ours, sql)).containsExactly("3", "4");
  }

  @Test
  void aRecursionKeepsTheDigitsOfItsSteps() throws SQLException {
    String sql =
        "WITH RECURSIVE r (x) AS (SELECT %s UNION ALL SELECT %s FROM r WHERE x < 20) SELECT x FROM r";
    assertThat(Rows.ordered(ours, sql.formatted("0", "x + 7.25")))
        .containsExactly("0", "7.25", "14.5", "21.75");
    assertThat(Rows.ordered(ours, sql.formatted("1.5", "x * 9")))
        .containsExactly("1.5", "13.5", "121.5");
    assertThatThrownBy(() -> Rows.ordered(ours, sql.formatted("1.5", "x * 1.5")))
        .hasMessageContaining("adds decimal places");
  }

  @Test
  void aRecursionThatNeverEndsTimesOut() throws SQLException {
    String sql =
        "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT 1 - n FROM r) SELECT MAX(n) FROM r";
    try (PreparedStatement statement = ours.prepareStatement(sql)) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(statement::executeQuery).isInstanceOf(SQLTimeoutException.class);
    }
  }

  @Test
  void whatCannotBeComputedIsRefused() {
    assertThatThrownBy(() -> Rows.ordered(ours, "SELECT NTILE(0) OVER (ORDER BY id) FROM t"))
        .hasMessageContaining("NTILE");
    assertThatThrownBy(() -> Rows.ordered(ours, "SELECT SUM(big * 1800000000) OVER () FROM t"))
        .hasMessageContaining("overflow");
    String excluding = "COUNT(DISTINCT i) OVER (ORDER BY id ROWS 2 PRECEDING EXCLUDE CURRENT ROW)";
    assertThatThrownBy(() -> Rows.ordered(ours, "SELECT " + excluding + " FROM t"))
        .hasMessageContaining("DISTINCT in a window function");
  }
}
