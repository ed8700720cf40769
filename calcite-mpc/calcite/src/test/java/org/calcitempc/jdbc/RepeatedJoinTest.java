package org.calcitempc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.testing.Database.row;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.calcitempc.testing.Database;
import org.calcitempc.testing.MemoryTable;
import org.junit.jupiter.api.Test;

/** Joins whose result Calcite reads more than once in a statement. */
class RepeatedJoinTest {
  private static final List<Object[]> PATH =
      IntStream.range(0, 40).mapToObj(i -> row(i, i + 1)).toList();

  @Test
  void aJoinInsideANestedLoopRunsOncePerStatement() throws SQLException {
    AtomicInteger reads = new AtomicInteger();
    MemoryTable counted =
        new MemoryTable("src INTEGER, dst INTEGER", PATH) {
          @Override
          public Enumerable<Object[]> scan(DataContext context) {
            return Linq4j.asEnumerable(
                () -> {
                  reads.incrementAndGet();
                  return PATH.iterator();
                });
          }
        };
    Database database = new Database(true).add("e", counted).add("f", "a INTEGER, b INTEGER", PATH);
    String sql =
        "SELECT count(*) FROM f WHERE b < (SELECT count(*) FROM e x JOIN f y ON x.dst = y.a)";
    try (Connection connection = database.connect("strategy=hypercube")) {
      assertThat(Database.rows(connection, sql)).containsExactly("38");
      assertThat(reads).hasValue(1);
      assertThat(Database.rows(connection, sql)).containsExactly("38");
      assertThat(reads).hasValue(2);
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
