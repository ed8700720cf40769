package org.calcitempc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.testing.Database.rows;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.testing.Database;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each query runs as a multiway join, and gives what stock Calcite gives. */
class SameAnswersTest {
  private static final String PAIR = " FROM t a JOIN t b ON a.i = b.l";
  private static final String WIDE =
      "id INTEGER, i INTEGER, l BIGINT, h SMALLINT, d DOUBLE, r REAL, m DECIMAL 10 2, s VARCHAR, c CHAR 2, b BOOLEAN, dt DATE, ts TIMESTAMP 3, bin VARBINARY";

  private static Database database(boolean columnar) {
    Random random = new Random(7);
    List<Object[]> edges = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      edges.add(
          new Object[] {
            i % 13 == 0 ? null : random.nextInt(8), random.nextInt(8), random.nextInt(20) - 5
          });
    }
    List<Object[]> wide = new ArrayList<>();
    for (int id = 0; id < 25; id++) {
      Supplier<Integer> n = () -> random.nextInt(5);
      Object[] row = {
        id,
        n.get(),
        (long) n.get(),
        n.get().shortValue(),
        n.get() / 2.0,
        n.get() / 2f,
        BigDecimal.valueOf(n.get() * 50L, 2),
        "k" + n.get(),
        "k" + n.get(),
        n.get() > 1,
        n.get(),
        n.get() * 86_400_000L,
        new ByteString(new byte[] {n.get().byteValue()})
      };
      row[1 + random.nextInt(row.length - 1)] = null;
      wide.add(row);
    }
    return new Database(columnar)
        .add("e", "src INTEGER, dst INTEGER, w INTEGER", edges)
        .add("t", WIDE, wide)
        .add("nothing", "k INTEGER");
  }

  static Stream<String> keys() {
    return Stream.of(
            "a.i = b.l",
            "a.h = b.i",
            "a.h = b.h",
            "a.d = b.d",
            "a.r = b.d",
            "a.i = b.d",
            "a.m = b.m",
            "a.s = b.s",
            "a.s = b.c",
            "a.c = b.c",
            "a.b = b.b",
            "a.dt = b.dt",
            "a.ts = b.ts",
            "a.dt = b.ts",
            "a.bin = b.bin",
            "a.i + 1 = b.i * 2",
            "upper(a.s) = upper(b.c)",
            "substring(a.s, 2) = cast(b.i AS VARCHAR)",
            "a.i IS NOT DISTINCT FROM b.i",
            "(a.s = b.s OR (a.s IS NULL AND b.s IS NULL))",
            "a.i = b.i AND a.l IS NOT DISTINCT FROM b.i",
            "a.i = b.i AND a.i = b.l",
            "a.i = b.i AND a.i < b.i",
            "a.i = b.i AND a.i <= b.i",
            "a.i = b.i AND a.dt > b.dt",
            "a.i = b.i AND a.s < b.s",
            "a.i = b.i AND a.h <> b.l",
            "a.i = b.i AND a.l + b.l > 3",
            "(a.i = b.i AND a.b) OR (a.i = b.i AND b.d > 1)")
        .flatMap(on -> Stream.of(" JOIN t b ON " + on, ", t b WHERE " + on))
        .map(join -> "SELECT a.id, b.id FROM t a" + join);
  }

  static Stream<String> filters() {
    return Stream.of(
            "a.i > 1",
            "2 >= a.l",
            "a.h = 2",
            "a.d <> 0.5",
            "a.m < 1.25",
            "a.m = 1",
            "a.s >= 'k2'",
            "a.c = 'k1'",
            "a.s LIKE '%1'",
            "a.b",
            "NOT a.b",
            "a.i IN (1, 3)",
            "a.i NOT IN (1, 3)",
            "a.l BETWEEN 1 AND 3",
            "a.s IS NULL OR a.d > 1",
            "a.dt < DATE '1970-01-03'",
            "a.ts >= TIMESTAMP '1970-01-02 00:00:00'",
            "a.dt < DATE '1970-01-01' + INTERVAL '2' DAY",
            "a.i < a.l",
            "a.d < a.r",
            "a.i < 2.5",
            "a.id % 2 = 0",
            "a.id + a.i > 10",
            "a.dt < CURRENT_DATE",
            "extract(DAY FROM a.ts) = 2",
            "a.bin = x'01'",
            "CASE WHEN a.i = 0 THEN FALSE ELSE 4 / a.i > 1 END")
        .map(filter -> "SELECT a.id, b.id" + PAIR + " WHERE " + filter);
  }

  static Stream<String> shapes() {
    String triangle = " FROM e x, e y, e z WHERE x.dst = y.src AND y.dst = z.dst AND x.src = z.src";
    return Stream.of(
        "SELECT count(*)" + triangle,
        "SELECT count(*)" + triangle + " AND x.src < x.dst AND y.src < y.dst",
        "SELECT x.src, y.src, z.dst, x.src" + triangle,
        "SELECT 1" + triangle,
        "SELECT x.w + y.w, 'a'" + triangle,
        "SELECT x.src, count(*) n" + triangle + " GROUP BY x.src ORDER BY n DESC, x.src LIMIT 3",
        "SELECT x.w, y.w" + triangle + " ORDER BY 1, 2 LIMIT 4 OFFSET 2",
        "SELECT sum(x.w), min(y.w), max(z.w), avg(x.w), count(x.src), sum(x.w * x.dst), sum(2)"
            + triangle,
        "SELECT sum(x.w * y.w)" + triangle,
        "SELECT count(*)" + triangle + " AND x.w + y.w > z.w",
        "SELECT count(*)" + triangle + " AND rand() < 2",
        "SELECT z.w, stddev_pop(x.w) > 3, grouping(z.w)" + triangle + " GROUP BY CUBE (z.w)",
        "WITH RECURSIVE r(v, n) AS (SELECT 1, 0 UNION ALL SELECT e.dst, n + 1 FROM r JOIN e ON r.v = e.src WHERE n < 2) SELECT * FROM r",
        "SELECT DISTINCT x.src, z.w" + triangle,
        "SELECT x.src, count(DISTINCT y.w), count(*), sum(z.w), max(z.w)"
            + triangle
            + " GROUP BY x.src",
        "SELECT count(DISTINCT y.w), sum(DISTINCT x.w), count(*)" + triangle,
        "SELECT count(DISTINCT y.w), count(*), sum(x.w)" + triangle + " AND x.w > 99",
        "SELECT count(*) FILTER (WHERE x.w > 0), sum(x.w) FILTER (WHERE x.src = 1)" + triangle,
        "SELECT x.src, y.src, count(*), min(z.w)" + triangle + " GROUP BY ROLLUP (x.src, y.src)",
        "SELECT x.w % 3, count(*)" + triangle + " GROUP BY x.w % 3 HAVING count(*) > 2",
        "SELECT x.src, sum(y.w) OVER (PARTITION BY x.src)" + triangle,
        "SELECT a.*, b.s" + PAIR,
        "SELECT z.a[2], z.r.y FROM (SELECT i, ARRAY[id, 7] a, CAST(ROW(id, s) AS ROW(x INTEGER, y VARCHAR)) r FROM t) z JOIN e ON z.i = e.w",
        "SELECT a.s, a.b, sum(b.m), sum(b.d), sum(b.h), sum(b.r), avg(b.d), min(b.s), max(b.ts), max(b.h), min(b.b)"
            + PAIR
            + " GROUP BY a.s, a.b",
        "SELECT count(*), sum(x.w) FROM e x JOIN nothing n ON x.src = n.k",
        "SELECT count(*) FROM e x JOIN e y USING (src, dst) CROSS JOIN t",
        "WITH v AS (SELECT x.src, y.dst FROM e x JOIN e y ON x.dst = y.src) SELECT count(*) FROM v a JOIN v b ON a.src = b.dst AND a.dst = b.src",
        "SELECT id FROM t WHERE i IN (SELECT src FROM e WHERE w > 3)",
        "SELECT id FROM t WHERE EXISTS (SELECT * FROM e WHERE e.src = t.i AND e.dst = t.l)",
        "SELECT id FROM t WHERE EXISTS (SELECT * FROM e WHERE e.src = t.i AND e.w = e.dst)",
        "SELECT id FROM t WHERE EXISTS (SELECT * FROM e WHERE e.src = t.i AND e.w > t.id)",
        "SELECT count(*) FROM t WHERE i IN (SELECT x.src FROM e x JOIN e y ON x.dst = y.src)",
        "SELECT t.id, d.dst FROM t JOIN (SELECT DISTINCT src, dst FROM e) d ON d.src = t.i",
        "SELECT count(*) FROM t JOIN (SELECT DISTINCT src, dst FROM e) d ON d.src = t.i",
        "SELECT count(*) FROM t JOIN (SELECT DISTINCT w FROM e) d ON d.w / 4 = t.i",
        "SELECT t.id, x.w FROM t LEFT JOIN (e x JOIN e y ON x.dst = y.src AND x.w = y.w) ON t.id = x.w",
        "SELECT x.w, t.id FROM e x CROSS JOIN e y LEFT JOIN t ON t.id = y.w WHERE x.dst = y.src",
        "SELECT x.w" + triangle + " UNION ALL SELECT a.id" + PAIR,
        "SELECT id, (SELECT count(*) FROM e x JOIN e y ON x.dst = y.src WHERE x.src = t.i) FROM t",
        "SELECT g.n, t.id FROM (SELECT src, count(*) n FROM e GROUP BY src) g JOIN t ON g.src = t.i");
  }

  @ParameterizedTest
  @MethodSource({"keys", "filters", "shapes"})
  void givesCalcitesAnswer(String sql) throws SQLException {
    List<String> expected;
    try (Connection stock = database(false).connect("strategy=off")) {
      expected = rows(stock, sql);
    }
    for (boolean columnar : new boolean[] {true, false}) {
      try (Connection connection =
          database(columnar).connect(columnar ? "" : "strategy=one_round;servers=5")) {
        assertThat(rows(connection, sql))
            .as("columnar: %s", columnar)
            .containsExactlyInAnyOrderElementsOf(expected);
        assertThat(Reports.last(connection)).as("joins run").isNotEmpty();
      }
    }
  }
}
