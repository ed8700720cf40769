package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code COPY ... TO}, whose files DuckDB and we read back. */
class CopyTest {
  private static final String TYPES =
      """
      SELECT * FROM (VALUES
        (true, -1, 9007199254740993, -0.05::DECIMAL(4,2), 12345678901234.5678::DECIMAL(18,4),
          -1234567890123456789012345678.0123456789::DECIMAL(38,10), 1.5e300::DOUBLE, 'Zoë 東京 😀',
          unhex('00ff'), DATE '0001-01-01', TIME '23:59:59', TIME '01:02:03.000004',
          '1969-12-31 23:59:59.999'::TIMESTAMP_MS, TIMESTAMP '2024-02-29 01:02:03.123456',
          '2024-02-29 01:02:03.123456789'::TIMESTAMP_NS, TIMESTAMPTZ '2024-06-01 12:00:00.000001+02'),
        (false, 2147483647, 0, 99.99, 0, 0.0000000001, 'NaN', '', '', '9999-12-31', '00:00:00', '00:00:00',
          '2000-01-01', '1900-01-01', '1700-01-01', '1970-01-01 00:00:00+00'),
        (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
      ) t(b, i, l, d4, d18, d38, f, s, bytes, born, t0, t6, ts3, ts6, ts9, moment)
      """;

  @TempDir Path data;
  private Folder folder;
  private Connection connection;
  private Connection duckDb;

  @BeforeEach
  void connect() throws IOException, SQLException {
    folder = new Folder(data).table("n", "i", 600, Integer::toString);
    connection = folder.connect("fileAccess=any;timeZone=Asia/Tokyo");
    duckDb = DuckDb.open(1);
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
    duckDb.close();
  }

  @Test
  void parquetKeepsEveryTypeOfAFile() throws SQLException {
    run(duckDb, "COPY (%s) TO %s".formatted(TYPES, path("types.parquet")));
    run(connection, "CREATE TABLE kept AS SELECT * FROM types");
    for (String codec : List.of("snappy", "zstd", "gzip", "none")) {
      assertThat(run(connection, "COPY kept TO 'o.parquet' (COMPRESSION %s)".formatted(codec)))
          .isEqualTo(3);
      assertSameInDuckDb("o.parquet", "FROM " + path("types.parquet"));
      assertThat(Rows.ordered(connection, "SELECT * FROM o"))
          .isEqualTo(Rows.ordered(connection, "SELECT * FROM types"));
    }
    assertThat(typesOf(duckDb, path("o.parquet")))
        .isEqualTo(typesOf(duckDb, path("types.parquet")));
    assertThat(typesOf(connection, "o")).isEqualTo(typesOf(connection, "types"));
    assertThat(run(connection, "COPY (SELECT * FROM types WHERE i = 7) TO 'o.parquet'")).isZero();
    assertThat(Rows.ordered(duckDb, "FROM " + path("o.parquet"))).isEmpty();
    assertThat(typesOf(duckDb, path("o.parquet")))
        .isEqualTo(typesOf(duckDb, path("types.parquet")));
    assertThat(Rows.ordered(connection, "SELECT count(*), max(ts9) FROM o"))
        .containsExactly("0|NULL");
  }

  @Test
  void parquetKeepsTheTypesThatOnlyQueriesMake() throws SQLException {
    String query =
        "SELECT CAST(i AS TINYINT) a, CAST(i AS SMALLINT) a, CAST(i + 0.5 AS REAL) r, NULL AS nil, x'6162' AS bytes, ARRAY[i, NULL] list,"
            + " ARRAY[ARRAY['x', 'yz']] lists, TIME '01:02:03.5' t, 'c' c, i * 1.5 d FROM n WHERE i = 3";
    for (String options : List.of("", ";strategy=off")) {
      try (Connection ours = folder.connect("fileAccess=any" + options)) {
        run(ours, "COPY (" + query + ") TO 'o.parquet'");
        assertThat(Rows.ordered(ours, "SELECT a_2, bytes, d FROM o")).containsExactly("3|6162|4.5");
      }
      assertThat(Rows.ordered(duckDb, "SELECT COLUMNS(*)::VARCHAR FROM " + path("o.parquet")))
          .containsExactly("3|3|3.5|NULL|ab|[3, NULL]|[[x, yz]]|01:02:03.5|c|4.5");
      assertThat(typesOf(duckDb, path("o.parquet")))
          .startsWith("TINYINT", "SMALLINT", "FLOAT", "INTEGER", "BLOB");
    }
  }

  @Test
  void parquetKeepsEveryDigitOfAQuotient() throws SQLException {
    String query = "SELECT i, i / 3.0 AS third, i * 0.25 AS quarter FROM n";
    run(connection, "CREATE TABLE t AS " + query);
    for (String source : List.of("(" + query + ")", "t")) {
      run(connection, "COPY " + source + " TO 'o.parquet'");
      assertThat(Rows.sorted(duckDb, "FROM " + path("o.parquet")))
          .contains("1|0.3333333333333333|0.25")
          .isEqualTo(Rows.sorted(connection, query))
          .isEqualTo(Rows.sorted(connection, "SELECT * FROM o"));
      assertThat(typesOf(duckDb, path("o.parquet"))).endsWith("DECIMAL(13,2)");
    }
  }

  @Test
  void aLongResultHasSeveralRowGroups() throws IOException, SQLException {
    String query = "SELECT a.i * 600 + b.i AS id, 'v' || nullif(b.i % 5, 0) AS s FROM n a, n b";
    assertThat(run(connection, "COPY (" + query + ") TO 'long.parquet'")).isEqualTo(360_000);
    DuckDb.loadCsv(duckDb, data);
    assertSameInDuckDb("long.parquet", query);
    assertThat(
            Rows.ordered(
                duckDb,
                "SELECT num_row_groups > 1 FROM parquet_file_metadata(%s)"
                    .formatted(path("long.parquet"))))
        .containsExactly("true");
  }

  @Test
  void textFormatsTellNullFromEmptyAndKeepText() throws IOException, SQLException {
    String query =
        "SELECT * FROM (VALUES ('', 1), (NULL, 2), (' a ', 3), ('a,\"b\"\tc\nd', 4), ('\\N', 5), ('#x', 6), ('% y', NULL), ('é😀', 8)) t(s, i)";
    List<String> expected = Rows.ordered(connection, query);
    for (String name : List.of("a.csv", "b.tsv", "c.jsonl", "d.csv.gz", "e.ndjson.zst", "f.json")) {
      assertThat(run(connection, "COPY (%s) TO '%s'".formatted(query, name))).isEqualTo(8);
      boolean isJson = name.contains("json");
      String reader =
          isJson ? "read_json(%s)" : "read_csv(%s, allow_quoted_nulls = false, comment = '')";
      assertThat(Rows.ordered(duckDb, "FROM " + reader.formatted(path(name))))
          .as(name)
          .isEqualTo(expected);
      if (!isJson) {
        Files.writeString(data.resolve(name + ".options"), "empty-text = keep");
      }
      if (!name.endsWith(".json")) {
        assertThat(Rows.ordered(connection, "SELECT * FROM " + name.charAt(0)))
            .as(name)
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void optionsAndParametersApply() throws SQLException {
    try (PreparedStatement copy =
        connection.prepareStatement(
            "COPY (SELECT i, 'a;b' s FROM n WHERE i < ? ORDER BY i) TO 'o.txt' (FORMAT csv, HEADER false, DELIMITER ';')")) {
      copy.setMaxRows(1);
      copy.setInt(1, 2);
      assertThat(copy.executeUpdate()).isEqualTo(2);
    }
    assertThat(data.resolve("o.txt")).hasContent("0;\"a;b\"\n1;\"a;b\"\n");
  }

  @Test
  void aQueryMayReplaceTheFileThatItReads() throws IOException, SQLException {
    folder.table("harvest", "area,tons", "North,30", "South,50", "Total,80");
    try (Statement statement = connection.createStatement()) {
      statement.execute("COPY (SELECT area, tons * 2 AS tons FROM harvest) TO 'harvest.csv'");
      assertThat(statement.getWarnings().getMessage()).contains("totals = keep");
    }
    assertThat(Rows.sorted(connection, "SELECT * FROM harvest"))
        .containsExactly("North|60", "South|100");
  }

  @Test
  void aFailureLeavesAnOlderFileAsItWas() throws IOException {
    String late = "COPY (SELECT 1 / (a.i * 600 + b.i - 359999) FROM n a, n b) TO '%s'";
    for (String name : List.of("old.parquet", "old.csv")) {
      Files.writeString(data.resolve(name), "older");
      refuses(late.formatted(name), "division by zero");
    }
    refuses("COPY (SELECT MAP['a', 1] AS m) TO 'old.parquet'", "column m", "CAST");
    refuses("COPY (SELECT INTERVAL '-1' DAY AS d) TO 'old.parquet'", "column d", "INTERVAL");
    refuses("COPY n TO 'old.csv' (COLOUR red)", "no option COLOUR");
    refuses("COPY n TO 'old.csv' (HEADER maybe)", "HEADER must be true or false");
    refuses("COPY n TO 'old.csv' (COMPRESSION snappy)", "COMPRESSION must be");
    refuses("COPY n TO 'old.parquet' (DELIMITER ';')", "is for CSV");
    refuses("COPY n TO 'new.xlsx'", "Cannot tell the format");
    refuses("COPY n TO 'missing/new.csv'", "folder does not exist");
    assertThat(data.resolve("old.parquet")).hasContent("older");
    assertThat(data.resolve("old.csv")).hasContent("older");
    assertThat(data.toFile().list()).containsExactlyInAnyOrder("n.csv", "old.csv", "old.parquet");
  }

  @Test
  void byDefaultSqlWritesNothing(@TempDir Path elsewhere) throws SQLException {
    try (Connection guarded = folder.connect("")) {
      for (String target :
          List.of("'o.csv'", "'n.csv'", "'" + elsewhere.resolve("o.parquet") + "'")) {
        assertThatThrownBy(() -> run(guarded, "COPY (SELECT 1) TO " + target))
            .hasMessageContaining("fileAccess=any");
      }
      assertThat(Rows.sorted(guarded, "SELECT count(*) FROM n")).containsExactly("600");
    }
    assertThat(data.toFile().list()).containsExactly("n.csv");
    assertThat(elsewhere).isEmptyDirectory();
  }

  private void assertSameInDuckDb(String file, String query) throws SQLException {
    String difference =
        "SELECT count(*) FROM (((FROM %1$s) EXCEPT ALL (%2$s)) UNION ALL ((%2$s) EXCEPT ALL (FROM %1$s)))";
    assertThat(Rows.ordered(duckDb, difference.formatted(path(file), query))).containsExactly("0");
  }

  private static List<String> typesOf(Connection connection, String table) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      ResultSetMetaData columns = statement.executeQuery("SELECT * FROM " + table).getMetaData();
      List<String> types = new ArrayList<>();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        types.add(columns.getColumnTypeName(i));
      }
      return types;
    }
  }

  private String path(String name) {
    return "'" + data.resolve(name) + "'";
  }

  private static long run(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
      return statement.getUpdateCount();
    }
  }

  private void refuses(String sql, String... words) {
    assertThatThrownBy(() -> run(connection, sql))
        .isInstanceOf(SQLException.class)
        .hasMessageContainingAll(words);
  }
}
