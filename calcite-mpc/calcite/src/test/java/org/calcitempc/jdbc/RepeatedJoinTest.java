package org.calcitempc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.testing.Database.row;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.calcitempc.testing.Database;
import org.calcitempc.testing.MemoryTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Joins whose result Calcite reads more than once in a statement. */
class RepeatedJoinTest {
  private static final List<Object[]> PATH =
      IntStream.range(0, 40).mapToObj(i -> row(i, i + 1)).toList();

  private final Random random = new Random(1);
  private final AtomicInteger reads = new AtomicInteger();

  /** Each scan gives the rows in another order, as a join on several threads may. */
  private final MemoryTable shuffled =
      new MemoryTable("src INTEGER, dst INTEGER", PATH) {
        @Override
        public Enumerable<Object[]> scan(DataContext context) {
          return Linq4j.asEnumerable(
              () -> {
                reads.incrementAndGet();
                List<Object[]> rows = new ArrayList<>(PATH);
                Collections.shuffle(rows, random);
                return rows.iterator();
              });
        }
      };

  @Test
  void aJoinInsideANestedLoopRunsOncePerStatement() throws SQLException {
    Database database =
        new Database(true).add("e", shuffled).add("f", "a INTEGER, b INTEGER", PATH);
    String sql =
        "SELECT count(*) FROM f WHERE b < (SELECT count(*) FROM e x JOIN f y ON x.dst = y.a)";
    try (Connection connection = database.connect("strategy=hypercube")) {
      assertThat(Database.rows(connection, sql)).containsExactly("38");
      assertThat(reads).hasValue(1);
      assertThat(Database.rows(connection, sql)).containsExactly("38");
      assertThat(reads).hasValue(2);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "SELECT x.src v FROM s x JOIN e y ON x.dst = y.src LIMIT 7"
            + "|SELECT count(*) FROM w a JOIN w b ON a.v = b.v|7",
        "SELECT x.src v, y.dst FROM s x JOIN e y ON x.dst = y.src LIMIT 7"
            + "|SELECT count(*) FROM (SELECT v FROM w UNION SELECT dst - 2 FROM w WHERE v >= 0)|7",
        "SELECT x.src v, row_number() OVER () n FROM s x JOIN e y ON x.dst = y.src"
            + "|SELECT count(*) FROM w a JOIN w b ON a.v = b.v AND a.n = b.n|39",
        "SELECT mod(x.src, 2) g, sum(0.1e0 * y.dst) s FROM s x JOIN e y ON x.dst = y.src GROUP BY 1"
            + "|SELECT g FROM w WHERE s = (SELECT max(s) FROM w)|0",
        "SELECT x.src v FROM s x JOIN e y ON x.dst = y.src LIMIT 7"
            + "|SELECT count(*) FROM w WHERE EXISTS (SELECT 1 FROM e WHERE e.src >= w.v)|7",
        "SELECT x.src v FROM s x JOIN e y ON x.dst = y.src LIMIT 1"
            + "|SELECT count(DISTINCT v) FROM e LEFT JOIN w ON v <> e.src + 100|1"
      })
  void whatDependsOnTheOrderOfAJoinsRowsIsComputedOnce(String with, String query, String expected)
      throws SQLException {
    Database database = new Database(true).add("e", "src INTEGER, dst INTEGER", PATH);
    String sql = "WITH w AS (" + with + ") " + query;
    try (Connection connection = database.add("s", shuffled).connect("strategy=hypercube")) {
      assertThat(Database.rows(connection, sql)).containsExactly(expected);
      assertThat(reads).hasValue(1);
      assertThat(Database.rows(connection, sql)).containsExactly(expected);
      assertThat(reads).hasValue(2);
    }
  }

  @Test
  void sharedRowsAreComputedAgainForNewParameters() throws SQLException {
    Database database = new Database(true).add("e", "src INTEGER, dst INTEGER", PATH);
    String sql =
        """
        WITH w AS (SELECT x.src v FROM e x JOIN e y ON x.dst = y.src WHERE y.src > ? LIMIT 7)
        SELECT count(*) FROM w a JOIN w b ON a.v = b.v""";
    try (Connection connection = database.connect("strategy=hypercube");
        PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setInt(1, 0);
      assertThat(Database.rows(statement.executeQuery())).containsExactly("7");
      statement.setInt(1, 36);
      assertThat(Database.rows(statement.executeQuery())).containsExactly("3");
    }
  }

  @Test
  void aJoinInsideARecursionSeesEachIteration() throws SQLException {
    Database database = new Database(true).add("e", "src INTEGER, dst INTEGER", PATH);
    String sql =
        """
        WITH RECURSIVE r(v) AS (
          SELECT 0 UNION ALL SELECT y.dst FROM r, e x, e y WHERE v = x.src AND x.dst = y.src)
        SELECT v FROM r LIMIT 4""";
    try (Connection connection = database.connect("strategy=hypercube")) {
      assertThat(Database.rows(connection, sql)).containsExactly("0", "2", "4", "6");
      assertThat(Database.rows(connection, "SELECT count(*) FROM mpc.last_run"))
          .containsExactly("1");
    }
  }
}
