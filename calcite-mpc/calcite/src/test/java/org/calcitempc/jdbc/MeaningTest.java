package org.calcitempc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.calcitempc.testing.Database.row;
import static org.calcitempc.testing.Database.rows;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.adapter.java.ReflectiveSchema;
import org.apache.calcite.jdbc.CalciteConnection;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.testing.Database;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Answers and errors on which stock Calcite is no guide. */
class MeaningTest {
  private static final String JOIN = " FROM a JOIN b ON a.k = b.k";

  private static Database database(boolean columnar) {
    return new Database(columnar)
        .add(
            "a",
            "k INTEGER, v INTEGER, big BIGINT",
            row(1, 2_000_000_000, Long.MAX_VALUE),
            row(2, 5, 1L),
            row(9, 0, 0L))
        .add("prices", "p DECIMAL 15 2", row(new BigDecimal("1.25")))
        .add("b", "k INTEGER", row(1), row(1), row(2))
        .add(
            "words",
            "user VARCHAR, count INTEGER, value INTEGER, year INTEGER, pi INTEGER",
            row("Zoë 東京 😀", 1, 2, 3, 4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "SELECT sum(v) FROM a|2000000005",
        "SELECT sum(v)" + JOIN + "|4000000005",
        "SELECT sum(v + b.k)" + JOIN + "|4000000009",
        "SELECT max(s) FROM (SELECT sum(v) OVER () s" + JOIN + ")|4000000005",
        "SELECT avg(b.k * 3 + 1)" + JOIN + " WHERE v != 0|5.0",
        "SELECT avg(k), var_pop(k) > 12.6 FROM a|4.0,true",
        "SELECT 7 / 2;|3",
        "SELECT sum(p) >= sum(p) * 1.0001, sum(p) = sum(p) * 1.0001 FROM prices|false,false",
        "SELECT sum(p) IN (1.251, 1.252), sum(p) BETWEEN 1.251 AND 2 FROM prices|false,false",
        "SELECT CASE WHEN count(*) = 0 THEN sum(p) ELSE sum(p) * 1.0001 END FROM prices|1.250125",
        "SELECT max(s) FROM (SELECT sum(p) s FROM prices UNION ALL SELECT 1.2501)|1.2501",
        "SELECT count(*) FROM (SELECT sum(p) s FROM prices) JOIN prices ON s = p * 1.0001|0",
        "SELECT avg(big) BETWEEN 6.14e18 AND 6.15e18, count(big)" + JOIN + "|true,3",
        "SELECT user, count, value, year, pi FROM WORDS WHERE User = 'Zoë 東京 😀'|Zoë 東京 😀,1,2,3,4",
        "SELECT count(*) FROM words x JOIN words y ON x.user = y.user WHERE x.user LIKE '%東京%' AND y.user <> '😀'|1",
        "SELECT char_length(CASE WHEN k = 2 THEN 'a' ELSE 'long' END), pi > 3 FROM a WHERE k = 2|1,true"
      })
  void analystsSqlMeansTheSameUnderEveryStrategy(String sql, String expected) throws SQLException {
    for (String strategy : List.of("auto", "off")) {
      try (Connection connection = database(true).connect("strategy=" + strategy)) {
        assertThat(rows(connection, sql)).as(strategy).containsExactly(expected);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT sum(big) FROM a",
        "SELECT sum(big)" + JOIN,
        "SELECT sum(big) OVER () FROM a",
        "SELECT count(DISTINCT b.k), sum(big)" + JOIN + " WHERE b.k = 1",
        "SELECT v + v FROM a",
        "SELECT sum(v * 2)" + JOIN,
        "SELECT 1 FROM a WHERE k IN (SELECT v * v FROM a)"
      })
  void overflowIsAnError(String sql) throws SQLException {
    for (String strategy : List.of("auto", "off")) {
      try (Connection connection = database(true).connect("strategy=" + strategy)) {
        assertThatThrownBy(() -> rows(connection, sql))
            .as(strategy)
            .isInstanceOf(SQLException.class)
            .hasMessageContaining("numeric overflow");
      }
    }
  }

  /** The row of a whose v is 0 joins nothing. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "SELECT count(*)" + JOIN + " WHERE 10 / v > 1|1",
        "SELECT sum(10 / v)" + JOIN + "|2",
        "SELECT count(*) FROM a, b, b c WHERE a.k = b.k AND 10 / v = c.k|1",
        "SELECT count(*) FROM a, b WHERE v <> 0 AND 10 / v = b.k|1",
        "SELECT count(*)" + JOIN + " WHERE b.k / v = 0|3"
      })
  void aRowThatJoinsNothingRaisesNoError(String sql, String expected) throws SQLException {
    for (boolean columnar : new boolean[] {true, false}) {
      try (Connection connection = database(columnar).connect("strategy=one_round")) {
        assertThat(rows(connection, sql)).containsExactly(expected);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*)" + JOIN + " WHERE 10 / (v - 5) > 1",
        "SELECT sum(10 / (v - 5))" + JOIN,
        "SELECT count(*) FROM a, b WHERE 10 / v = b.k",
        "SELECT count(*)" + JOIN + " WHERE b.k / (v - 5) = 0"
      })
  void aRowThatJoinsRaisesItsError(String sql) throws SQLException {
    try (Connection connection = database(true).connect("")) {
      assertThatThrownBy(() -> rows(connection, sql))
          .isInstanceOf(SQLDataException.class)
          .hasMessageContaining("division by zero");
      assertThat(rows(connection, "SELECT count(*)" + JOIN)).containsExactly("3");
    }
  }

  @Test
  void numbersAreKeysByValue() throws SQLException {
    Database database =
        new Database(true)
            .add("d", "k DOUBLE", row(0.0), row(-0.0), row(Double.NaN), row(1.0))
            .add(
                "m",
                "k DECIMAL 22 2",
                row(new BigDecimal("1.00")),
                row(new BigDecimal("0.50")),
                row(new BigDecimal("70000000000000000001.00")))
            .add("l", "k BIGINT", row(1L), row(4294967297L))
            .add("i", "k INTEGER", row(1), row(0));
    try (Connection connection = database.connect("")) {
      assertThat(rows(connection, "SELECT count(*) FROM d x JOIN d y ON x.k = y.k"))
          .containsExactly("6");
      assertThat(
              rows(connection, "SELECT l.k, i.k, m.k FROM l, i, m WHERE l.k = i.k AND i.k = m.k"))
          .containsExactly("1,1,1.00");
    }
  }

  /** The fields of Java objects, which Calcite does not hold in its internal form. */
  public static final class Beans {
    public final Bean[] beans = {new Bean(1, 1000), new Bean(2, 1001), new Bean(3, 1001)};
  }

  public static final class Bean {
    public final int id;
    public final short small;
    public final java.sql.Timestamp at;

    Bean(int id, long millis) {
      this.id = id;
      this.small = (short) id;
      this.at = new java.sql.Timestamp(millis);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT a.id, b.small, b.`at` FROM s.beans a JOIN s.beans b ON a.`at` = b.`at`",
        "SELECT a.`at`, count(*), max(b.`at`), sum(b.small), min(b.id) FROM s.beans a JOIN s.beans b ON a.id = b.small GROUP BY a.`at`",
        "SELECT a.id FROM s.beans a JOIN s.beans b ON a.id = b.id AND a.`at` <= b.`at`",
        "SELECT a.id, cardinality(ARRAY[a.id, b.id]), ROW(a.id, b.id) IS NULL FROM s.beans a JOIN s.beans b ON a.id = b.id"
      })
  void javaObjectsJoinAsInCalcite(String sql) throws SQLException {
    List<List<String>> answers = new ArrayList<>();
    for (String strategy : List.of("off", "hypercube")) {
      try (Connection connection =
          DriverManager.getConnection("jdbc:mpc:lex=JAVA;strategy=" + strategy)) {
        connection
            .unwrap(CalciteConnection.class)
            .getRootSchema()
            .add("s", new ReflectiveSchema(new Beans()));
        answers.add(rows(connection, sql));
        assertThat(Reports.last(connection)).hasSize(answers.size() - 1);
      }
    }
    assertThat(answers.get(1)).isNotEmpty().containsExactlyInAnyOrderElementsOf(answers.get(0));
  }

  @Test
  void sixtyFourTablesArePlanned() throws SQLException {
    String tables =
        IntStream.range(0, 64).mapToObj(i -> "a t" + i).collect(Collectors.joining(", "));
    String keys =
        IntStream.range(1, 64)
            .mapToObj(
                i -> "t" + i + (i % 2 == 0 ? ".k = t" + (i - 1) + ".k" : ".v = t" + (i - 1) + ".v"))
            .collect(Collectors.joining(" AND "));
    try (Connection connection = database(false).connect("")) {
      assertThat(rows(connection, "SELECT t63.k FROM " + tables + " WHERE t0.k < 9 AND " + keys))
          .containsExactlyInAnyOrder("1", "2");
    }
  }
}
