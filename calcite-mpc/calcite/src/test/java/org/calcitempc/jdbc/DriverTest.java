package org.calcitempc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.calcitempc.testing.Database.row;
import static org.calcitempc.testing.Database.rows;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.schema.impl.AbstractTable;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.testing.Database;
import org.calcitempc.testing.MemoryTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys, hints, system tables, cached plans and errors. */
class DriverTest {
  private static final String PATHS =
      "SELECT count(*) FROM edges ab, edges bc WHERE ab.dst = bc.src";

  private final MemoryTable.Columnar edges =
      new MemoryTable.Columnar(
          "src INTEGER, dst INTEGER", List.of(row(1, 2), row(2, 3), row(1, 3)));
  private final Database database = new Database(true).add("edges", edges);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "servers=0|'servers': it must be an integer from 1 to 65536",
        "servers=65537|'servers'",
        "threads=x|'threads'",
        "roundCost=-1|'roundCost'",
        "seed=1.5|'seed'",
        "strategy=fast|one of auto, hypercube, one_round, multi_round, binary, off",
        "memory=lots|such as 64m",
        "memory=0|'memory'",
        "engine=gpu|threads or spark",
        "spillDirectory=no/such/folder|'spillDirectory'",
        "data=no/such/folder|no/such/folder' for 'data'",
        "stratgy=auto|did you mean 'strategy'?",
        "lex=klingon|'lex': it must be one of",
        "fun=nope|for 'fun'"
      },
      quoteCharacter = '"')
  void refusesABadKeyOrValue(String option, String message) {
    assertThatThrownBy(() -> DriverManager.getConnection("jdbc:mpc:" + option))
        .isInstanceOf(SQLException.class)
        .hasMessageContaining(message);
  }

  @Test
  void takesKeysFromPropertiesToo() throws SQLException {
    Properties properties = new Properties();
    properties.put("servers", 7);
    properties.put("Strategy", "binary");
    properties.put("user", "");
    try (Connection connection =
        DriverManager.getConnection("jdbc:mpc:memory=64m;roundCost=0;seed=-1", properties)) {
      connection
          .unwrap(CalciteConnection.class)
          .getRootSchema()
          .add("EDGES", new MemoryTable("SRC INTEGER, DST INTEGER", List.of(row(1, 2), row(2, 3))));
      assertThat(rows(connection, PATHS)).containsExactly("1");
      assertThat(rows(connection, "SELECT strategy, servers FROM mpc.last_run"))
          .containsExactly("binary,7");
      assertThat(rows(connection, "SELECT \"servers\" FROM \"mpc\".\"last_run\""))
          .containsExactly("7");
    }
  }

  @Test
  void systemTablesDescribeTheLastStatementThatReadATable() throws SQLException {
    try (Connection connection = database.connect("servers=4;strategy=hypercube")) {
      assertThat(rows(connection, "SELECT * FROM mpc.last_run")).isEmpty();
      rows(connection, PATHS);
      rows(connection, "VALUES 1 + 1");
      rows(connection, "EXPLAIN PLAN FOR SELECT * FROM edges");
      assertThat(
              rows(
                  connection,
                  "SELECT join_id, strategy, servers, rounds, tau, rho, psi, kappa, output_rows, spilled_bytes FROM mpc.last_run"))
          .containsExactly("1,hypercube,4,1,1.0,2.0,2.0,2.0,1,0");
      assertThat(
              rows(
                  connection,
                  "SELECT count(*), min(server_no), max(round_no), sum(tuples) = max(total_sent), max(tuples) = max(max_load) FROM mpc.last_loads JOIN mpc.last_run USING (join_id)"))
          .containsExactly("4,0,1,true,true");
      assertThat(
              rows(
                  connection,
                  "SELECT strategy FROM mpc.last_run UNION ALL SELECT 'x' FROM edges WHERE src < 0"))
          .containsExactly("hypercube");
      assertThat(rows(connection, "SELECT * FROM mpc.last_loads")).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "MPC(strategy='multi_round', servers='9')",
        "mpc(STRATEGY='MULTI_ROUND', servers='9')"
      })
  void aHintAppliesToOneStatement(String hint) throws SQLException {
    try (Connection connection = database.connect("strategy=off")) {
      assertThat(rows(connection, PATHS.replace("SELECT", "SELECT /*+ " + hint + " */")))
          .containsExactly("1");
      assertThat(rows(connection, "SELECT strategy, servers FROM mpc.last_run"))
          .containsExactly("multi_round,9");
      rows(connection, PATHS);
      assertThat(Reports.last(connection)).isEmpty();
      assertThatThrownBy(() -> rows(connection, "SELECT /*+ MPC(servers='0') */ * FROM edges"))
          .hasMessageContaining("'servers'");
    }
  }

  @Test
  void explainShowsTheHypergraphAndItsNumbers() throws SQLException {
    try (Connection connection = database.connect("")) {
      String sql =
          "SELECT count(*) FROM edges x, edges y, edges z WHERE x.dst = y.src AND y.dst = z.dst AND x.src = z.src";
      assertThat(rows(connection, "EXPLAIN PLAN FOR " + sql).get(0))
          .startsWith(
              "EnumerableMultiwayJoin(hypergraph=[x(x.src,x.dst), y(x.dst,y.dst), z(x.src,y.dst)], tau=[3/2], rho=[3/2], psi=[2]");
      assertThat(Reports.explain(connection, sql))
          .singleElement()
          .satisfies(report -> assertThat(report.choice().candidates()).hasSize(4));
      assertThat(Reports.last(connection)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTopNHoldsOnlyItsRows(boolean columnar) throws SQLException {
    try (Connection connection =
        new Database(columnar)
            .add("e", "a INTEGER, b INTEGER", row(1, 2))
            .connect("strategy=one_round")) {
      assertThat(
              rows(
                      connection,
                      "EXPLAIN PLAN FOR SELECT x.a + 1 FROM e x JOIN e y ON x.b = y.a ORDER BY y.b DESC LIMIT 5")
                  .get(0))
          .contains("VectorSort(collation=[[1 DESC]], fetch=[5])");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "EXISTS (SELECT * FROM edges y WHERE y.src = x.dst AND y.dst > 0)",
        "x.dst IN (SELECT src FROM edges)"
      })
  void aSubQueryIsASemijoinAtomOfTheSameJoin(String condition) throws SQLException {
    try (Connection connection = database.connect("")) {
      assertThat(
              rows(
                      connection,
                      "EXPLAIN PLAN FOR SELECT count(*) FROM edges x, edges z WHERE x.src = z.src AND "
                          + condition)
                  .get(0))
          .startsWith("EnumerableMultiwayJoin")
          .containsOnlyOnce("MultiwayJoin")
          .contains("semi=[{2}]")
          .doesNotContain("EnumerableAggregate");
    }
  }

  @Test
  void aPlanIsReusedUntilItsTableChanges() throws SQLException {
    AtomicInteger planned = new AtomicInteger();
    Consumer<Object> counter = rel -> planned.incrementAndGet();
    try (Hook.Closeable ignored = Hook.CONVERTED.addThread(counter);
        Connection connection = database.connect("")) {
      PreparedStatement prepared = connection.prepareStatement(PATHS);
      assertThat(rows(connection, PATHS)).containsExactly("1");
      assertThat(planned).hasValue(1);
      database.add(
          "edges", "other VARCHAR, dst BIGINT, src INTEGER", row("a", 1L, 1), row("b", 1L, 1));
      assertThat(rows(prepared.executeQuery())).containsExactly("4");
      assertThat(rows(connection, PATHS)).containsExactly("4");
      assertThat(planned).hasValue(2);
      database.add("edges", edges);
      rows(connection, PATHS);
      edges.expire();
      rows(connection, PATHS);
      assertThat(planned).hasValue(4);
    }
  }

  @Test
  void parametersAreReadOnEachRun() throws SQLException {
    try (Connection connection = database.connect("");
        PreparedStatement statement =
            connection.prepareStatement(
                PATHS.replace("bc.src", "bc.dst AND ab.src >= ? AND (ab.src = ? OR bc.src = 9)"))) {
      for (int[] run : new int[][] {{1, 1, 3}, {2, 2, 2}, {2, 1, 0}}) {
        statement.setInt(1, run[0]);
        statement.setInt(2, run[1]);
        assertThat(rows(statement.executeQuery())).containsExactly(String.valueOf(run[2]));
      }
    }
  }

  @Test
  void batchesReadLikeRows() throws SQLException {
    database.add("t", "k INTEGER, v INTEGER, big BIGINT", row(2, null, 1L << 40), row(3, 5, 0L));
    try (Connection connection = database.connect("");
        PreparedStatement statement =
            connection.prepareStatement(
                "SELECT k, v, big FROM t JOIN edges ON k = dst WHERE k = 2 OR src > 9");
        ResultSet result = statement.executeQuery()) {
      assertThatThrownBy(() -> result.getInt(1)).isInstanceOf(SQLException.class);
      assertThat(result.next()).isTrue();
      assertThat(
              List.of(
                  result.getInt(2),
                  result.wasNull(),
                  result.getLong(1),
                  result.wasNull(),
                  result.getLong(3),
                  result.getString("K")))
          .containsExactly(0, true, 2L, false, 1L << 40, "2");
      assertThatThrownBy(() -> result.getInt(4)).isInstanceOf(SQLException.class);
      assertThat(result.next()).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "SELECT * FROM egdes|Object 'egdes' not found; did you mean 'edges'?",
        "SELECT scr FROM edges|did you mean 'src'?",
        "SELECT e.dts FROM edges e|did you mean 'dst'?",
        "SELECT weight FROM edges|the columns are src, dst",
        "SELECT src, window FROM edges|'window' is a reserved keyword; to use it as a name, put it in quotes: \"window\"",
        "SELECT from, k FROM trips|'from' is a reserved keyword",
        "SELECT * FROM edges WHERE next > 1 AND next < 3|'next' is a reserved keyword",
        "INSERT INTO edges VALUES (1, 2)|The table is read-only",
        "SELECT src, count(*) FROM edges|'src' is not being grouped"
      })
  void aMistakeIsNamedInOneLine(String sql, String message) throws SQLException {
    database.add("trips", "from VARCHAR, k INTEGER");
    try (Connection connection = database.connect("")) {
      assertThatThrownBy(() -> connection.prepareStatement(sql))
          .isInstanceOf(SQLSyntaxErrorException.class)
          .hasMessageContaining(message)
          .hasMessageNotContaining("\n");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM edges WHERE",
        "SELECT FROM edges",
        "SELECT src,, dst FROM edges",
        "SELEC 1",
        "",
        "SELECT 'a",
        "SELECT * FROM edges ORDER src"
      })
  void otherSyntaxErrorsBlameNoKeyword(String sql) throws SQLException {
    try (Connection connection = database.connect("")) {
      assertThatThrownBy(() -> rows(connection, sql))
          .hasMessageStartingWith("Syntax error")
          .hasMessageNotContaining("reserved");
    }
  }

  @Test
  void aBrokenTableBlocksNoOther() throws SQLException {
    database.add(
        "broken",
        new AbstractTable() {
          @Override
          public RelDataType getRowType(RelDataTypeFactory types) {
            throw new MpcException("broken.csv, line 3: too many fields");
          }
        });
    try (Connection connection = database.connect("")) {
      assertThat(rows(connection, PATHS)).containsExactly("1");
      assertThat(rows(connection.getMetaData().getColumns(null, "data", "%", "%"))).hasSize(2);
      assertThatThrownBy(() -> rows(connection, "SELECT * FROM broken"))
          .hasMessage("broken.csv, line 3: too many fields");
    }
  }
}
