package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code CREATE VIEW}, {@code CREATE TABLE ... AS} and {@code DROP}. */
class ViewsAndTablesTest {
  @TempDir Path data;
  private Folder folder;
  private Connection connection;

  @BeforeEach
  void connect() throws IOException, SQLException {
    folder =
        new Folder(data)
            .table("edges", "src,dst", "1,2", "1,3", "2,3", "2,4", "3,4")
            .table(
                "people",
                "id,name,user,paid",
                "1,Ada,a,1.50",
                "2,Bo,b,",
                "3,,c,2.25",
                "4,Ada,d,0.10");
    connection = folder.connect("");
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
  }

  @Test
  void aScriptGivesTheRowsOfDuckDb() throws IOException, SQLException {
    List<String> script =
        List.of(
            "CREATE VIEW two AS SELECT a.src, b.dst FROM edges a JOIN edges b ON a.dst = b.src",
            "CREATE VIEW degrees (id, n) AS SELECT src, count(*) FROM edges GROUP BY src",
            "CREATE TEMP TABLE named AS SELECT name, paid * 2 AS twice, n, NULL AS nil, 'x' AS tag FROM people LEFT JOIN degrees USING (id)",
            "CREATE VIEW lonely AS SELECT id, user FROM people p WHERE NOT EXISTS (SELECT 1 FROM two WHERE two.src = p.id)",
            "CREATE VIEW best AS SELECT name FROM people ORDER BY paid DESC NULLS LAST, id",
            "CREATE VIEW latest AS SELECT id FROM people ORDER BY id DESC",
            "CREATE TABLE sorted AS SELECT id FROM people ORDER BY paid NULLS LAST",
            "CREATE TABLE nobody AS SELECT * FROM people WHERE id < 0",
            "CREATE VIEW reach AS WITH RECURSIVE r(v) AS (SELECT 2 UNION SELECT dst FROM r JOIN edges ON src = v) SELECT v FROM r");
    List<String> queries =
        List.of(
            "SELECT * FROM two t JOIN edges e ON t.src = e.src AND t.dst = e.dst",
            "SELECT a.id, b.id FROM degrees a, degrees b WHERE a.n = b.n",
            "SELECT * FROM named",
            "SELECT name, sum(twice), count(nil), max(tag) FROM named WHERE name >= 'A' GROUP BY name",
            "SELECT id, (SELECT count(*) FROM lonely l WHERE l.id > p.id), user FROM lonely p",
            "WITH edges AS (SELECT 9 AS src, 9 AS dst) SELECT * FROM two, edges",
            "SELECT count(*), max(name) FROM nobody",
            "SELECT count(*) FROM named",
            "SELECT * FROM (SELECT * FROM latest l LIMIT 1)",
            "SELECT count(*) FROM best a JOIN best b USING (name)",
            "SELECT * FROM reach a, reach b WHERE a.v < b.v");
    try (Connection duckDb = DuckDb.open(1);
        Connection calcite = folder.connect("strategy=off")) {
      DuckDb.loadCsv(duckDb, data);
      for (Connection each : List.of(duckDb, connection, calcite)) {
        for (String sql : script) {
          run(each, sql);
        }
      }
      for (Connection ours : List.of(connection, calcite)) {
        for (String sql : queries) {
          assertThat(Rows.sorted(ours, sql)).as(sql).isEqualTo(Rows.sorted(duckDb, sql));
        }
        for (String sql :
            List.of(
                "SELECT * FROM best",
                "SELECT * FROM latest LIMIT 2",
                "SELECT * FROM best LIMIT 2",
                "SELECT upper(name) FROM best WHERE name > '' LIMIT 2 OFFSET 1",
                "SELECT * FROM sorted")) {
          assertThat(Rows.ordered(ours, sql)).as(sql).isEqualTo(Rows.ordered(duckDb, sql));
        }
      }
    }
  }

  @Test
  void aViewJoinsInTheQueryAroundIt() throws SQLException {
    run("CREATE VIEW two AS SELECT a.src, b.dst FROM edges a JOIN edges b ON a.dst = b.src");
    assertThat(rows("SELECT count(*) FROM two JOIN edges USING (src, dst)")).containsExactly("2");
    assertThat(Reports.last(connection))
        .singleElement()
        .satisfies(join -> assertThat(join.sizes()).hasSize(3));
  }

  @Test
  void plansNoticeEveryChange() throws IOException, SQLException {
    run("CREATE TABLE t AS SELECT 1 AS a");
    run("CREATE VIEW v AS SELECT * FROM t");
    run("CREATE VIEW w AS SELECT * FROM v");
    try (PreparedStatement prepared = connection.prepareStatement("SELECT * FROM w WHERE ? = 1")) {
      prepared.setLong(1, 1);
      for (String change :
          List.of(
              "CREATE OR REPLACE TABLE t AS SELECT 2 AS a -> 2",
              "CREATE OR REPLACE TABLE T AS SELECT 'x' AS b, a + 1 AS a FROM t -> x|3",
              "CREATE OR REPLACE VIEW v AS SELECT 4 AS c -> 4",
              "CREATE OR REPLACE VIEW v AS SELECT 5 AS c -> 5",
              "CREATE OR REPLACE VIEW v AS SELECT * FROM edges WHERE src = 3 -> 3|4")) {
        String[] parts = change.split(" -> ");
        run(parts[0]);
        assertThat(rows("SELECT * FROM w")).containsExactly(parts[1]);
        assertThat(Rows.read(prepared.executeQuery())).containsExactly(parts[1]);
      }
      folder.table("edges", "src,dst,label", "3,7,new");
      assertThat(prepared.getMetaData().getColumnCount()).isEqualTo(3);
      assertThat(Rows.read(prepared.executeQuery())).containsExactly("3|7|new");
      run("DROP VIEW v");
      assertThatThrownBy(prepared::executeQuery)
          .hasMessageContainingAll("view 'w'", "'v' not found");
      run("CREATE TABLE v AS SELECT 6 AS d");
      assertThat(Rows.read(prepared.executeQuery())).containsExactly("6");
    }
  }

  @Test
  void aFileCanBeHiddenButNeverChanges() throws IOException, SQLException {
    String before = Files.readString(data.resolve("edges.csv"));
    String count = "SELECT count(*) FROM edges";
    assertThat(rows(count)).containsExactly("5");
    refuses("CREATE TABLE Edges AS SELECT 1", "already exists as a file", "OR REPLACE");
    refuses("DROP TABLE IF EXISTS edges", "is a file");
    assertThat(run("CREATE TABLE IF NOT EXISTS edges AS SELECT 1")).isZero();
    assertThat(run("CREATE OR REPLACE TABLE EDGES AS SELECT * FROM edges WHERE src = 1"))
        .isEqualTo(2);
    assertThat(rows(count)).containsExactly("2");
    assertThat(tables()).containsExactly("edges|TABLE", "people|TABLE");
    try (Connection other = folder.connect("")) {
      assertThat(Rows.sorted(other, count)).containsExactly("5");
    }
    run("DROP TABLE data.edges");
    assertThat(rows(count)).containsExactly("5");
    assertThat(data.resolve("edges.csv")).hasContent(before);
    assertThat(data.toFile().list()).containsExactlyInAnyOrder("edges.csv", "people.csv");
  }

  @Test
  void mistakesAreNamedAndChangeNothing() throws SQLException {
    run("CREATE TABLE t AS SELECT 1 AS a");
    run("CREATE VIEW v AS SELECT a FROM t");
    run("CREATE VIEW w AS SELECT a FROM v");
    refuses("CREATE TABLE t AS SELECT 2", "table 't' already exists");
    refuses("CREATE OR REPLACE VIEW t AS SELECT 2", "exists as a table");
    refuses(
        "CREATE OR REPLACE VIEW v AS SELECT a FROM t WHERE 1 IN (SELECT a FROM w)", "read itself");
    refuses("CREATE OR REPLACE VIEW edges AS SELECT * FROM edges", "read itself");
    refuses("CREATE OR REPLACE TABLE t AS SELECT 1 / (src - 3) FROM edges", "division by zero");
    refuses("CREATE VIEW x AS\nSELECT nme FROM people", "line 2", "did you mean 'name'");
    refuses("CREATE VIEW x (a, b) AS SELECT 1", "lists 2 columns");
    refuses("CREATE TABLE x (a, A) AS SELECT 1, 2", "twice");
    refuses("CREATE TABLE nowhere.x AS SELECT 1", "no schema 'nowhere'");
    refuses("CREATE OR REPLACE TABLE mpc.last_run AS SELECT 1", "cannot be replaced");
    refuses("DROP TABLE v", "use DROP VIEW");
    refuses("DROP VIEW v, missing", "'missing' does not exist");
    refuses("INSERT INTO t VALUES (2)", "read-only");
    run("DROP VIEW IF EXISTS missing CASCADE");
    assertThat(rows("SELECT * FROM w")).containsExactly("1");
    assertThat(tables())
        .containsExactly("edges|TABLE", "people|TABLE", "t|TABLE", "v|VIEW", "w|VIEW");
  }

  @Test
  void columnsGetNamesOfTheirOwn() throws SQLException {
    run("CREATE TABLE t AS SELECT a.src, b.src, b.dst FROM edges a JOIN edges b ON a.dst = b.src");
    run("CREATE VIEW v (one) AS SELECT src, src_2 AS x, dst AS X FROM t");
    assertThat(rows("SELECT one, x, X_2 FROM v WHERE one = 2")).containsExactly("2|3|4");
    assertThat(columns("v")).containsExactly("one", "x", "X_2");
    run("DROP TABLE t");
    assertThat(columns("v")).isEmpty();
    run("DROP VIEW v");
  }

  @Test
  void stepsTakeParametersAndRunInBatches() throws SQLException {
    try (PreparedStatement create =
            connection.prepareStatement(
                "CREATE OR REPLACE TABLE t AS SELECT dst, ? AS tag FROM edges WHERE src < ?;");
        PreparedStatement drop = connection.prepareStatement("DROP TABLE t");
        Statement batch = connection.createStatement()) {
      assertThat(tables()).hasSize(2);
      assertThat(create.getMetaData()).isNull();
      create.setMaxRows(1);
      for (double limit : new double[] {2.5, 1.5}) {
        create.setString(1, "below " + limit);
        create.setDouble(2, limit);
        create.addBatch();
      }
      assertThat(create.executeBatch()).containsExactly(4, 2);
      assertThatThrownBy(create::executeQuery).hasMessageContaining("returns no rows");
      assertThat(rows("SELECT * FROM t")).containsExactly("2|below 1.5", "3|below 1.5");
      assertThat(drop.execute()).isFalse();
      batch.addBatch("CREATE VIEW v AS SELECT * FROM edges");
      batch.addBatch("CREATE TABLE t AS SELECT * FROM v");
      batch.addBatch("DROP TABLE v");
      assertThatThrownBy(batch::executeBatch)
          .isInstanceOfSatisfying(
              BatchUpdateException.class,
              e -> assertThat(e.getUpdateCounts()).containsExactly(0, 5));
    }
    try (PreparedStatement view =
        connection.prepareStatement("CREATE VIEW p AS SELECT * FROM edges WHERE src = ?")) {
      view.setInt(1, 1);
      assertThatThrownBy(view::execute).hasMessageContaining("cannot have parameters");
    }
  }

  @Test
  void stepsHaveTheWarningsOfTheirQueries() throws IOException, SQLException {
    folder.table("harvest", "area,tons", "North,30", "South,50", "Total,80");
    run("CREATE VIEW v AS SELECT * FROM harvest");
    try (Statement statement = connection.createStatement()) {
      statement.execute("CREATE VIEW half AS SELECT 7 // 2");
      assertThat(statement.getWarnings().getMessage()).contains("//");
      statement.execute("CREATE TABLE t AS SELECT * FROM v");
      assertThat(statement.getWarnings().getMessage()).contains("harvest.csv", "totals = keep");
    }
  }

  @Test
  void aTableThatDoesNotFitGoesToDiskAndOutlivesItsNameWhileItIsRead(@TempDir Path spill)
      throws IOException, SQLException {
    folder.table("n", "i", 300, Integer::toString);
    String query =
        "SELECT a.i * 300 + b.i AS id, 'text ' || a.i || '/' || b.i AS s, nullif(b.i % 7, 0) * 0.5 AS d FROM n a, n b";
    String check =
        "SELECT count(*), sum(id * d), count(DISTINCT s), count(d) FROM %s WHERE s = 'text ' || (id / 300) || '/' || (id %% 300)";
    long held = MemoryBudget.SHARED.reserved();
    run("CREATE TABLE t AS " + query);
    assertThat(MemoryBudget.SHARED.reserved()).isGreaterThan(held);
    List<String> expected = rows(check.formatted("(" + query + ")"));
    assertThat(rows(check.formatted("t"))).isEqualTo(expected);
    run("DROP TABLE t");
    assertThat(MemoryBudget.SHARED.reserved()).isLessThanOrEqualTo(held);

    try (Connection small = folder.connect("memory=1m;spillDirectory=" + spill);
        Statement reader = small.createStatement()) {
      run(small, "CREATE TABLE t AS " + query);
      assertThat(Rows.sorted(small, check.formatted("t"))).isEqualTo(expected);
      ResultSet open = reader.executeQuery("SELECT s FROM t UNION ALL SELECT s FROM t");
      run(small, "CREATE OR REPLACE TABLE t AS SELECT * FROM t WHERE id < 10");
      assertThat(Rows.read(open)).hasSize(180_000);
      assertThat(spill).isEmptyDirectory();

      Files.delete(spill);
      assertThatThrownBy(() -> run(small, "CREATE OR REPLACE TABLE t AS " + query))
          .hasMessageContaining("spillDirectory");
      assertThat(Rows.sorted(small, "SELECT count(*) FROM t")).containsExactly("10");
    }
  }

  private long run(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return statement.executeLargeUpdate(sql);
    }
  }

  private static void run(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private List<String> rows(String sql) throws SQLException {
    return Rows.sorted(connection, sql);
  }

  private void refuses(String sql, String... words) {
    assertThatThrownBy(() -> run(sql))
        .isInstanceOf(SQLException.class)
        .hasMessageContainingAll(words);
  }

  private List<String> tables() throws SQLException {
    return Rows.read(connection.getMetaData().getTables(null, "data", "%", null)).stream()
        .map(row -> String.join("|", List.of(row.split("\\|")).subList(2, 4)))
        .sorted()
        .toList();
  }

  private List<String> columns(String table) throws SQLException {
    return Rows.read(connection.getMetaData().getColumns(null, "data", table, "%")).stream()
        .map(row -> row.split("\\|")[3])
        .toList();
  }
}
