package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The syntax of PostgreSQL and DuckDB, on rows with NULLs and ties. */
class SyntaxTest {
  private static Twins twins;

  @BeforeAll
  static void open(@TempDir Path path) throws IOException, SQLException {
    Folder folder =
        new Folder(path)
            .table("l", "k,t,v", "1,1,a", "1,5,b", "1,,c", "2,3,d", ",4,e", "3,9,f", "1,5,g")
            .table("r", "k,t,w", "1,0,p", "1,5,q", "1,,r", "2,4,s", ",2,u", "2,1,x")
            .table("p", "id,name", "1,one", "2,two", "3,three")
            .table(
                "e",
                "date,timestamp,range,rows,day,final,end",
                "2024-01-31,2024-02-01 10:00:00,3,4,2024-03-05,1,7",
                "2023-03-31,2024-02-29 23:30:00,5,6,2024-03-06,2,8",
                ",,7,,,3,9");
    twins = new Twins(folder);
  }

  @AfterAll
  static void close() throws SQLException {
    twins.close();
  }

  static Stream<String> queries() {
    return """
        SELECT 1 + 2::double / 4, -2.5::int, 3.5::double::int, 2.5::double::int, '2.7'::int, 9.995::decimal(4, 2), NULL::int, 0.5::text, TRUE::string
        SELECT (t * 0.75)::int8, (t / 3e0)::numeric, t::float8, t::bool, t::hugeint, [k, t][2]::text || 'x' FROM l WHERE v::text <> 'a'
        SELECT (t * 0.5)::int, count(*), (EXISTS (FROM r))::int FROM l GROUP BY (t * 0.5)::int
        SELECT timestamp + INTERVAL '1 month', timestamp - INTERVAL '1 year 2 days 3 hours', INTERVAL '1.5 months' + timestamp, timestamp + '3 ms'::interval FROM e
        SELECT date + INTERVAL '36 hours', date - INTERVAL '1 day 12:30', date + rows * INTERVAL '90 min', timestamp + INTERVAL 500 MILLISECONDS, timestamp + INTERVAL '100' DAY, timestamp + CAST('2 days ago' AS INTERVAL) FROM e
        SELECT TIMESTAMP '2024-01-01T10:00:00', '2024-01-01 10:00'::timestamp, '10:00' = '10:00:00' FROM e WHERE timestamp > '2024-02-01T10:00'
        SELECT date_diff('day', date, day), date_diff('month', e.date, e.day + 30), date_trunc('month', day), date_trunc('month', day + 30), extract('dow' FROM date) FROM e
        SELECT e.end, sum(rows) OVER (ORDER BY range ROWS 1 PRECEDING) AS rows, 1 AS order FROM e ORDER BY final DESC
        SELECT k + 1 AS a, a * 2, sum(t) AS s, s + 1, 'x' FROM l GROUP BY ALL HAVING count(*) > 0 ORDER BY ALL
        SELECT l.* EXCLUDE (v), count(*) FROM l GROUP BY ALL ORDER BY ALL DESC NULLS LAST
        SELECT * EXCLUDE v, count(*) FROM l FULL JOIN r USING (k, t) GROUP BY ALL
        SELECT 'x', count(*), (SELECT count(*) FROM r) FROM l WHERE k > 9 GROUP BY ALL
        SELECT (SELECT max(w) FROM r WHERE r.k = l.k), count(*) FROM l GROUP BY ALL
        SELECT v, (SELECT l.k + count(*) FROM r WHERE r.k = l.k GROUP BY ALL) FROM l
        SELECT k FROM l UNION ALL SELECT t FROM r ORDER BY ALL
        SELECT DISTINCT ON (k) v FROM l ORDER BY t DESC NULLS LAST, v
        SELECT DISTINCT ON (1) k AS z, v FROM l ORDER BY z NULLS FIRST, 2 DESC
        SELECT DISTINCT ON (k % 2, t > 2) * FROM l ORDER BY ALL
        SELECT * FROM (SELECT DISTINCT ON (k) v FROM l ORDER BY k, t NULLS FIRST) x JOIN l USING (v)
        SELECT DISTINCT ON (k) k, t, count(*) FROM l GROUP BY ALL ORDER BY k, count(*) DESC, t
        SELECT DISTINCT ON (k) k, rank() OVER (ORDER BY v DESC) AS n FROM l QUALIFY row_number() OVER (ORDER BY v) > 1 ORDER BY k, n
        WITH x AS NOT MATERIALIZED (FROM l) SELECT DISTINCT ON (k) k, v FROM x ORDER BY v DESC LIMIT 2 OFFSET 1
        SELECT DISTINCT ON (k) k FROM l UNION ALL SELECT DISTINCT ON (k) k FROM r
        SELECT v, coalesce((SELECT DISTINCT ON (k) w FROM r WHERE r.k = l.k ORDER BY k, w DESC), '-') FROM l
        FROM l ANTI JOIN r ON l.k = r.k AND l.t > r.t
        FROM l NATURAL SEMI JOIN r
        FROM p LEFT JOIN (l ANTI JOIN r USING (t)) ON p.id = l.k FULL JOIN p q ON q.id = t
        FROM l SEMI JOIN r ON l.k + 1 = r.k * 1 ANTI JOIN (FROM r) s ON s.t = l.t JOIN p ON id = k
        FROM l SEMI JOIN (VALUES (1), (3)) x(k) ON x.k = l.k JOIN p ON id = k
        FROM l ANTI JOIN r ON l.k = r.k AND r.t IN (SELECT id FROM p)
        FROM l ANTI JOIN r ON l.k = r.k AND EXISTS (FROM p WHERE id = r.t + l.t)
        SELECT name FROM p WHERE EXISTS (FROM l ANTI JOIN r ON r.k = l.k AND r.k = id WHERE l.k = id)
        FROM l ASOF JOIN r ON l.k = r.k AND l.t >= r.t
        FROM l ASOF LEFT JOIN r ON r.t < l.t AND r.k = l.k AND w <> 'p'
        FROM l ASOF LEFT JOIN r ON l.t <= r.t
        FROM l ASOF LEFT JOIN r USING (k, t) JOIN p ON id = k
        SELECT v, w, name FROM l ASOF LEFT JOIN r ON l.k + 1 = r.k AND l.t * 1.5 > r.t - 1 LEFT JOIN p ON id = r.t
        FROM l SELECT k, count(*), WHERE t > 0 GROUP BY k, ORDER BY 1 FETCH FIRST ROW ONLY
        WITH x AS MATERIALIZED (FROM l WHERE k IN [1, 2,]) SELECT (FROM r SELECT max(t)), v FROM x
        SELECT k * 2 AS d, d + 1 AS f FROM l JOIN r USING (k) WHERE f > 3
        SELECT t AS k, (SELECT max(t) FROM r WHERE r.k = l.k) AS m FROM l WHERE k = 1 AND m > 4
        FROM l UNION ALL BY NAME FROM r UNION BY NAME SELECT 1.5 AS T, 'z' AS name ORDER BY ALL
        WITH x AS (FROM p) SELECT name, (SELECT sum(a) + count(b) FROM (SELECT id AS a UNION BY NAME SELECT t AS b FROM l WHERE k = x.id)) FROM x
        SELECT k, sum(t) AS t, max(v) AS v FROM l GROUP BY k HAVING sum(t) > 0 ORDER BY sum(t) DESC, min(v)
        SELECT k, sum(t) AS t FROM l GROUP BY k QUALIFY rank() OVER (ORDER BY sum(t) DESC) < 3 AND max(sum(t)) OVER () > 0
        SELECT approx_quantile(t, 1), avg(t ORDER BY v) FILTER (k = 1) FROM l
        SELECT 2 * 3 ** 2, -2 ** 2, 1 == 1 WHERE TRUE
        SELECT listagg(v, '-' ORDER BY v DESC), count(*) FILTER (t > 1) FROM l
        SELECT k, median(t), count(), first(v ORDER BY v DESC), trim('xax', 'x'), datediff('day', DATE '2024-01-01', DATE '2024-03-01') FROM l GROUP BY ALL
        """
        .lines();
  }

  @ParameterizedTest
  @MethodSource("queries")
  void givesDuckDbsRows(String sql) throws SQLException {
    twins.assertSame(sql);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT semi.v FROM l semi JOIN r ON semi.k = r.k | SELECT v FROM l JOIN r ON l.k = r.k
          WITH anti AS (FROM l ANTI JOIN r USING (k)) SELECT anti.v FROM anti | SELECT v FROM l ANTI JOIN r USING (k)
          SELECT v AS all, -k FROM l ORDER BY all DESC | SELECT v, -k FROM l ORDER BY v DESC
          SELECT k FROM l GROUP BY ALL k, t | SELECT k FROM l GROUP BY k, t
          SELECT k copy, t tables, v AS analyze FROM l materialized | FROM l
          SELECT v, w FROM l LEFT ASOF JOIN r MATCH_CONDITION l.t >= r.t ON l.k = r.k | SELECT v, w FROM l ASOF LEFT JOIN r USING (k, t)
          """)
  void newWordsKeepTheirOldMeanings(String sql, String reference) throws SQLException {
    twins.assertSame(sql, reference);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT INTERVAL '1 moon' | '1 moon' is not an interval
          SELECT INTERVAL '1 month 1 day' * 2 | can only be added
          SELECT v::interval FROM l | multiply instead
          SELECT k IS NULL::int FROM l | in parentheses
          SELECT random() AS x FROM l WHERE x > 0.5 | 'x' is random
          SELECT k AS x, t AS x FROM l WHERE x > 0 | 'x' is ambiguous
          SELECT k + sum(t) FROM l GROUP BY ALL | 'k' is not being grouped
          SELECT w FROM l SEMI JOIN r USING (k) | Column 'w' not found
          FROM l SEMI JOIN (r JOIN p ON id = k) ON TRUE | cannot be a join
          FROM l ASOF JOIN r ON l.k = r.k | exactly one of
          FROM l SELECT v FROM r | has a FROM already
          SELECT k // 2 FROM l | // begins a comment
          SELECT k, k FROM l UNION BY NAME FROM r | two columns named 'k'
          SELECT k + 1 FROM l UNION BY NAME FROM r | needs a name
          DESCRIBE nothing | 'nothing' not found
          """)
  void aMistakeIsNamed(String sql, String message) {
    assertThatThrownBy(() -> Rows.sorted(twins.driver(), sql)).hasMessageContaining(message);
  }

  @Test
  void aDivisionThatIsACommentGetsAWarning() throws SQLException {
    try (Statement statement = twins.driver().createStatement()) {
      assertThat(Rows.read(statement.executeQuery("SELECT 7 // 2"))).containsExactly("7");
      assertThat((Throwable) statement.getWarnings()).hasMessageContaining("'// 2'");
      statement.executeQuery("// a remark\nSELECT 'a // b'");
      assertThat((Throwable) statement.getWarnings()).isNull();
    }
  }

  @Test
  void parametersKeepTheirOrder() throws SQLException {
    String sql =
        "FROM l ASOF JOIN r ON l.k = r.k AND l.t >= r.t + ? SELECT DISTINCT ON (l.k * ?) v, ?::int AS n WHERE l.t > n ORDER BY v DESC";
    try (PreparedStatement statement = twins.driver().prepareStatement(sql)) {
      statement.setInt(1, 1);
      statement.setInt(2, 1);
      statement.setBigDecimal(3, new BigDecimal("1.5"));
      assertThat(Rows.read(statement.executeQuery())).containsExactly("g|2", "d|2");
      statement.setInt(2, 0);
      assertThat(Rows.read(statement.executeQuery())).containsExactly("g|2");
    }
  }

  @Test
  void describesTheSchemaAsItIsNow(@TempDir Path path) throws IOException, SQLException {
    Folder own = new Folder(path).table("a", "x", "1");
    try (Connection connection = own.connect("");
        PreparedStatement describe = connection.prepareStatement("DESCRIBE a")) {
      assertThat(Rows.read(describe.executeQuery())).containsExactly("x|INTEGER|YES");
      assertThat(Rows.ordered(connection, "SHOW TABLES")).containsExactly("a");
      own.table("a", "x,y", "one,2.5").table("b", "x", "1");
      assertThat(Rows.read(describe.executeQuery()))
          .containsExactly("x|VARCHAR|YES", "y|DECIMAL(2, 1)|YES");
      assertThat(Rows.ordered(connection, "SHOW TABLES")).containsExactly("a", "b");
      assertThat(Rows.ordered(connection, "DESC SELECT count(*) AS n FROM a"))
          .containsExactly("n|BIGINT|NO");
      assertThat(Rows.ordered(connection, "SELECT column_name FROM (DESCRIBE 'b.csv')"))
          .containsExactly("x");
    }
  }

  @Test
  void aUrlMayStillNameBabelsParser(@TempDir Path path) throws IOException, SQLException {
    String key = "parserFactory=org.apache.calcite.sql.parser.babel.SqlBabelParserImpl#FACTORY";
    try (Connection connection = new Folder(path).table("a", "value", "1").connect(key)) {
      assertThat(Rows.sorted(connection, "SELECT value FROM a")).containsExactly("1");
    }
  }

  @Test
  void explainNeedsNoMoreWords() throws SQLException {
    String sql = "SELECT v FROM l JOIN r USING (k)";
    List<String> plan = Rows.ordered(twins.driver(), "EXPLAIN PLAN FOR " + sql);
    assertThat(Rows.ordered(twins.driver(), "EXPLAIN " + sql)).isEqualTo(plan);
    assertThat(Rows.ordered(twins.driver(), "DESCRIBE " + sql)).isEqualTo(plan);
  }

  @Test
  void explainAnalyzeRunsTheQueryEachTime() throws SQLException {
    String sql = "EXPLAIN ANALYZE SELECT v FROM l JOIN r USING (k) WHERE l.t > ? ORDER BY v";
    try (PreparedStatement statement = twins.driver().prepareStatement(sql)) {
      statement.setInt(1, 2);
      assertThat(Rows.read(statement.executeQuery()))
          .singleElement()
          .asString()
          .startsWith("Rows: 8,")
          .contains("Sort", "Join 1: multi_round, servers 8");
      statement.setInt(1, 4);
      assertThat(Rows.read(statement.executeQuery()).get(0)).startsWith("Rows: 6,");
    }
  }

  @Test
  void holdsInAView() throws SQLException {
    try (Statement statement = twins.driver().createStatement()) {
      statement.execute(
          "CREATE VIEW latest AS FROM l SEMI JOIN r USING (k) SELECT DISTINCT ON (k) v, t::text AS s WHERE s > '' ORDER BY t DESC, v");
      assertThat(Rows.sorted(twins.driver(), "FROM latest a JOIN latest b USING (v)"))
          .containsExactly("b|5|5", "d|3|3");
      assertThat(Rows.ordered(twins.driver(), "SHOW TABLES")).contains("latest");
      assertThat(Rows.ordered(twins.driver(), "DESCRIBE latest"))
          .containsExactly("v|VARCHAR|YES", "s|VARCHAR|YES");
    }
  }
}
