package org.calcitempc.sqltests;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Kinds of join that other engines have got wrong, each under every strategy. */
class HardJoinsTest {
  private static final String STRATEGIES = "org.calcitempc.sqltests.Folder#STRATEGIES";
  private static final String CYCLE =
      " FROM e x, e y, e z WHERE x.b = y.a AND y.b = z.a AND z.b = x.a";

  private Folder folder;

  @BeforeEach
  void makeFolder(@TempDir Path path) {
    folder = new Folder(path);
  }

  /** Returns a FROM clause that joins copies of table t, named t0, t1 and so on, on k. */
  private static String star(int copies) {
    return IntStream.range(1, copies)
        .mapToObj(i -> " JOIN t t%d ON t%d.k = t0.k".formatted(i, i))
        .collect(joining("", " FROM t t0", ""));
  }

  /** A complete graph has (n-1)^k + (-1)^k (n-1) closed walks of length k. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 5, 6, 7})
  void cyclesOfEveryLength(int length) throws Exception {
    folder.table("e", "a,b", 20, i -> i / 4 + "," + (i / 4 + 1 + i % 4) % 5);
    String tables = IntStream.range(0, length).mapToObj(i -> "e e" + i).collect(joining(", "));
    String keys =
        IntStream.range(0, length)
            .mapToObj(i -> "e%d.b = e%d.a".formatted(i, (i + 1) % length))
            .collect(joining(" AND "));
    long walks = (1L << 2 * length) + (length % 2 == 0 ? 4 : -4);

    folder.assertJoin("SELECT COUNT(*) FROM " + tables + " WHERE " + keys, Long.toString(walks));
  }

  @Test
  void directionOfEachEdgeMatters() throws Exception {
    folder.table("e", "a,b", "1,2", "2,3", "1,3", "5,6", "6,7", "7,5");

    folder.assertJoin("SELECT x.a, y.a, z.a" + CYCLE, "5|6|7", "6|7|5", "7|5|6");
    folder.assertJoin(
        "SELECT x.a, y.a, z.b FROM e x, e y, e z WHERE x.b = y.a AND y.b = z.b AND z.a = x.a",
        "1|2|3");
  }

  @Test
  void twoColumnsOfOneTableInOneVariable() throws Exception {
    folder.table("e", "a,b,id", "5,5,1", "5,5,2", "5,6,3", "6,7,4", "7,7,5", ",,6");

    folder.assertJoin("SELECT x.a, COUNT(*)" + CYCLE + " GROUP BY x.a", "5|8", "7|1");
    folder.assertJoin(
        "SELECT x.a, y.b FROM e x JOIN e y ON x.a = y.a AND x.b = y.a",
        "5|5",
        "5|5",
        "5|5",
        "5|5",
        "5|6",
        "5|6",
        "7|7");
    folder.assertJoin(
        "SELECT COUNT(*) FROM e x JOIN e y"
            + " ON x.a IS NOT DISTINCT FROM y.a AND x.b IS NOT DISTINCT FROM y.a",
        "8");
  }

  @Test
  void nullMatchesOnlyWhereTheQuerySaysSo() throws Exception {
    folder.table("t", "id,k,v", "1,0,0", "2,0,", "3,,0", "4,,");
    String ids = "SELECT x.id, y.id, z.id FROM t x, t y, t z WHERE x.id = z.id AND ";

    folder.assertJoin(ids + "x.k = y.k AND y.v = z.v", "1|1|1");
    folder.assertJoin(ids + "x.k IS NOT DISTINCT FROM y.k AND y.v = z.v", "1|1|1", "3|3|3");
    folder.assertJoin(
        ids + "x.k IS NOT DISTINCT FROM y.k AND y.k = z.k AND x.id <= y.id",
        "1|1|1",
        "1|2|1",
        "2|2|2");
    folder.assertJoin(
        ids + "x.k IS NOT DISTINCT FROM y.k AND y.v IS NOT DISTINCT FROM z.v",
        "1|1|1",
        "2|2|2",
        "3|3|3",
        "4|4|4");
  }

  @Test
  void everyPredicateSurvivesTheMergingOfVariables() throws Exception {
    folder.table("p", "a,b", "1,1", "1,2", "2,1", "3,3").table("t", "k", "1", "2", "3", "3");
    String join = "SELECT p.a, p.b FROM p, t x, t y WHERE p.a = x.k AND p.b = y.k AND ";

    folder.assertJoin(join + "x.k = y.k AND y.k < 3", "1|1");
    folder.assertJoin(join + "x.k < y.k", "1|2");
    folder.assertJoin(join + "x.k <> y.k AND p.a >= p.b", "2|1");
    folder.assertJoin(join + "x.k = y.k + 1", "2|1");
    folder.assertJoin(join + "(x.k = 2 OR y.k = 2)", "1|2", "2|1");
    folder.assertJoin(
        "SELECT COUNT(*) FROM p, t x, t y WHERE p.a = x.k AND p.a = y.k AND x.k < y.k", "0");
  }

  @Test
  void duplicatesAndUnreadTablesMultiply() throws Exception {
    folder.table("t", "k,v", "1,10", "1,10", "1,5", "2,7").table("u", "w", "0", "0", "0");
    folder.table("nothing", "w");
    String join = " FROM t x JOIN t y ON x.k = y.k CROSS JOIN u";

    folder.assertJoin(
        "SELECT COUNT(*), SUM(x.v), COUNT(DISTINCT x.v), MIN(y.v)" + join, "30|246|3|5");
    folder.assertJoin("SELECT x.v" + join + " WHERE y.k = 2", "7", "7", "7");
    folder.assertJoin("SELECT COUNT(*), SUM(x.v)" + join + " CROSS JOIN nothing", "0|NULL");
    folder.assertJoin("SELECT COUNT(*) FROM t WHERE k IN (SELECT k FROM t)", "4");
  }

  @Test
  void keysOfDifferentTypesCompareByValue() throws Exception {
    folder.table("narrow", "k", "7", "-1", "0", "2");
    folder.table("wide", "k", "4294967303", "4294967295", "0", "7", "9007199254740993");
    folder.table("fraction", "k", "7.00", "0.0", "2.5", "-1.000");
    folder.table("floating", "k", "7e0", "-0e0", "2.5e0", "NaN");
    folder.table("neighbour", "k", "9007199254740992", "7");

    folder.assertJoin(
        "SELECT n.k FROM narrow n, wide w, fraction f WHERE n.k = w.k AND w.k = f.k", "7", "0");
    folder.assertJoin(
        "SELECT n.k FROM narrow n, floating d, fraction f WHERE n.k = d.k AND d.k = f.k", "7", "0");
    folder.assertJoin(
        "SELECT w.k FROM wide w, neighbour n, floating d WHERE w.k = n.k AND d.k = 7", "7");
  }

  @Test
  void integersPastSixtyFourBitsStayExact() throws Exception {
    String big = "9000000000000000000";
    folder.table("e", "a,b", "1,2", "2," + big + "1", big + "2,1", big + "1,3", "3,2");

    folder.assertJoin("SELECT x.a" + CYCLE, "2", "3", big + "1");
  }

  @Test
  void textThatLooksLikeANumberLateInAFileStaysApart() throws Exception {
    folder.table(
        "t", "k", 30_000, i -> i < 29_998 ? Integer.toString(i) : i % 2 == 0 ? "007" : "7x");

    folder.assertJoin("SELECT COUNT(*)" + star(3), "30000");
  }

  @Test
  void countsJustUnderTheLimitAreExact() throws Exception {
    folder.table("t", "k,v", 127, i -> "1,1");

    folder.assertJoin(
        "SELECT COUNT(*), SUM(t0.v)" + star(9), "8594754748609397887|8594754748609397887");
  }

  /** 128^9 is 2^63, and 128^10 wraps to zero. */
  @ParameterizedTest
  @FieldSource(STRATEGIES)
  void overflowIsAnError(String options) throws Exception {
    folder.table("t", "k,v", 128, i -> "1," + (1L << 50));
    try (Connection connection = folder.connect(options)) {
      for (String sql :
          new String[] {
            "SELECT COUNT(*)" + star(9),
            "SELECT COUNT(*)" + star(10),
            "SELECT t0.k, COUNT(t3.v)" + star(10) + " GROUP BY t0.k",
            "SELECT SUM(t0.v)" + star(2)
          }) {
        assertThatThrownBy(() -> Rows.sorted(connection, sql), sql)
            .isInstanceOf(SQLException.class)
            .hasMessageContaining("overflow");
      }
      assertThat(Rows.sorted(connection, "SELECT MAX(t0.k)" + star(10))).containsExactly("1");
    }
  }

  @ParameterizedTest
  @FieldSource(STRATEGIES)
  @Timeout(60)
  void joinThatYieldsNoRowCanBeCancelled(String options) throws Exception {
    folder.table("t", "k,v", 50, i -> "1," + 3 * i);
    String sum = IntStream.range(0, 9).mapToObj(i -> "t" + i + ".v").collect(joining(" + "));
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    try (Connection connection = folder.connect(options);
        Statement statement = connection.createStatement()) {
      timer.scheduleWithFixedDelay(() -> cancel(statement), 300, 300, MILLISECONDS);

      assertThatThrownBy(
              () ->
                  Rows.read(
                      statement.executeQuery(
                          "SELECT COUNT(*)" + star(9) + " WHERE " + sum + " = 601")))
          .isInstanceOf(SQLException.class)
          .hasMessageContaining("cancel");
      timer.shutdownNow();
      assertThat(Rows.sorted(connection, "SELECT COUNT(*)" + star(2))).containsExactly("2500");
    } finally {
      timer.shutdownNow();
    }
  }

  private static void cancel(Statement statement) {
    try {
      statement.cancel();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  @Test
  void aggregateOverOneHeavyKeyNeverListsTheJoin() throws Exception {
    folder.table("t", "k,v", 10_001, i -> (i < 10_000 ? 0 : 1) + "," + i);

    folder.assertJoin(
        "SELECT t0.k, COUNT(*), SUM(t1.v), MAX(t2.v)" + star(3) + " GROUP BY t0.k",
        "0|1000000000000|4999500000000000|9999",
        "1|1|10000|10000");
  }

  /** The join has 2.5 billion rows. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "hypercube", "one_round", "multi_round", "binary"})
  void rowsAroundAHubStream(String strategy) throws Exception {
    folder.table("e", "a,b", 100_000, i -> i % 2 == 0 ? "0," + (i + 1) : i + ",0");
    try (Connection connection = folder.connect("memory=32m;strategy=" + strategy);
        Statement statement = connection.createStatement();
        ResultSet rows =
            statement.executeQuery(
                "SELECT x.a, y.b FROM e x JOIN e y ON x.b = y.a WHERE x.a > 0")) {
      for (int i = 0; i < 100_000; i++) {
        assertThat(rows.next() && rows.getInt(1) % 2 == 1 && rows.getInt(2) % 2 == 1).isTrue();
      }
    }
  }
}
