package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.SplittableRandom;
import org.calcitempc.internal.jdbc.Reports;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements whose joins and operators all outgrow the least {@code memory}. */
class StatementBudgetTest {
  private static final int ROWS = 6_000;

  /** Calcite runs the UNNEST, so the shared rows have readers in several pipelines. */
  private static final String SHARED =
      "WITH g AS (SELECT name, id, count(*) AS n FROM t GROUP BY name, id)"
          + " SELECT a.name, u.x FROM g a, UNNEST(ARRAY[a.n, a.id]) AS u(x) UNION ALL SELECT name, n FROM g";

  @TempDir static Path data;
  private static Connection duckDb;
  private static Connection ours;

  @BeforeAll
  static void makeTable() throws IOException, SQLException {
    SplittableRandom random = new SplittableRandom(1);
    Folder folder =
        new Folder(data)
            .table(
                "t",
                "id,k,v,name",
                ROWS,
                i ->
                    "%d,%d,%s,name %d"
                        .formatted(
                            i * 7 % ROWS,
                            random.nextInt(ROWS),
                            i % 9 == 0 ? "" : random.nextInt(900) + ".25",
                            random.nextInt(i % 2 == 0 ? 1 : ROWS)));
    duckDb = DuckDb.open(1);
    DuckDb.loadCsv(duckDb, data);
    ours = folder.connect("memory=64k;threads=2");
  }

  @AfterAll
  static void close() throws SQLException {
    duckDb.close();
    ours.close();
  }

  /** Each statement comes after the operator that must spill. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "Sort; SELECT a.id, b.id, b.name FROM t a FULL JOIN t b ON a.id = b.k ORDER BY 3, 2, 1",
        "Top-k; SELECT name, id FROM t ORDER BY name DESC, id LIMIT 50 OFFSET 2500",
        "Window; SELECT a.id, r, b.name FROM (SELECT id, rank() OVER (PARTITION BY name ORDER BY k) AS r FROM t) a JOIN t b ON a.id = b.k ORDER BY 1, 2, 3",
        "Window; SELECT id, avg(v) OVER (ORDER BY k RANGE BETWEEN 900 PRECEDING AND 5 FOLLOWING), lag(name, 700, '-') OVER (ORDER BY id), count(DISTINCT name) OVER (ORDER BY id), sum(v) OVER () FROM t ORDER BY id",
        "Except all; SELECT name, k FROM t EXCEPT ALL SELECT name, id FROM t ORDER BY 1, 2",
        "Recursion; WITH RECURSIVE r(n) AS (SELECT id FROM t WHERE id < 4000 UNION SELECT k FROM r JOIN t ON id = n) SELECT n FROM r ORDER BY n",
        "Shared; " + SHARED + " ORDER BY 1, 2"
      })
  void giveDuckDbsRows(String operator, String sql) throws SQLException {
    assertThat(Rows.ordered(ours, sql)).isNotEmpty().isEqualTo(Rows.ordered(duckDb, sql));
    assertThat(Reports.lastOperators(ours))
        .anyMatch(
            o ->
                o.label().name().startsWith(operator) && o.bytesWritten() > 0 && o.bytesRead() > 0);
  }

  @Test
  void explainAnalyzeShowsWhatWasSpilled() throws SQLException {
    assertThat(Rows.ordered(ours, "EXPLAIN ANALYZE SELECT * FROM t ORDER BY name").get(0))
        .containsPattern("Sort: rows 6,000, .* ms, bytes spilled [1-9]");
  }

  @Test
  void theFewFirstRowsNeedNoDisk() throws SQLException {
    String sql = "SELECT name, id FROM t ORDER BY name DESC, id LIMIT 10";
    assertThat(Rows.ordered(ours, sql)).isEqualTo(Rows.ordered(duckDb, sql));
    assertThat(Reports.lastOperators(ours)).allMatch(operator -> operator.bytesWritten() == 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT * FROM t ORDER BY name", SHARED})
  void aResultThatIsClosedOrCancelledKeepsNoFile(String sql, @TempDir Path spill)
      throws IOException, SQLException {
    assumeTrue(Files.isDirectory(Path.of("/proc/self/fd")));
    try (Connection connection = new Folder(data).connect("memory=64k;spillDirectory=" + spill);
        Statement statement = connection.createStatement()) {
      ResultSet unread = statement.executeQuery(sql);
      assertThat(openFiles(spill)).isPositive();
      unread.close();
      assertThat(openFiles(spill)).isZero();

      ResultSet cancelled = statement.executeQuery(sql);
      statement.cancel();
      assertThatThrownBy(() -> Rows.read(cancelled)).hasMessageContaining("canceled");
      assertThat(openFiles(spill)).isZero();
    }
  }

  private static int openFiles(Path folder) throws IOException {
    int count = 0;
    for (Path descriptor : MoreFiles.listFiles(Path.of("/proc/self/fd"))) {
      try {
        count += Files.readSymbolicLink(descriptor).startsWith(folder.toRealPath()) ? 1 : 0;
      } catch (NoSuchFileException ignored) {
        // It was closed meanwhile, as that of the listing is.
      }
    }
    return count;
  }
}
