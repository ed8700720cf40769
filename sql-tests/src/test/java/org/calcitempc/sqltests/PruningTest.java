package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Util;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.internal.statement.OperatorReport;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Partitions and row groups that a filter rules out are not read, and no answer changes. */
class PruningTest {
  private static final int GROUP = 2048;

  @TempDir static Path folder;

  @BeforeAll
  static void writeFiles() throws IOException, SQLException {
    // Four row groups, of which g is the number.
    copy(
        """
        SELECT i::INTEGER id, g::INTEGER g, g = 1 flag,
          CASE WHEN g = 0 OR (g = 1 AND i % 2 = 0) THEN NULL ELSE i END n,
          CASE WHEN i = 3000 THEN 'nan'::DOUBLE WHEN g = 0 THEN -0.0::DOUBLE ELSE g END d,
          (g * 0.1)::FLOAT f, (i * 500000)::UINTEGER u, (i::UBIGINT * 2000000000000000)::UBIGINT ul,
          ((i - 4000) / 100)::DECIMAL(9, 2) price, (i - 4000)::DECIMAL(30, 2) wide,
          ['a', 'é', '\uFF21', '😀'][g + 1] || (i % 10) s,
          CASE WHEN g = 2 THEN ['\uFF21', '😀'][i % 2 + 1] ELSE 'b' END mixed,
          CASE WHEN g = 3 THEN 'infinity'::DATE ELSE DATE '2020-01-01' + i::INTEGER END AS day,
          TIMESTAMP '1969-12-31 23:00:00' + to_seconds(i) ts,
          TIMESTAMP '2024-01-01' + to_microseconds(i) fine, TIME '00:00:00' + to_seconds(i) clock
        FROM (SELECT i, i // 2048 g FROM range(0, 8192) r(i))  ORDER BY i
        """,
        "t.parquet");
    for (String partition :
        List.of("2023/city=Oslo", "2024/city=Oslo", "2024/city=Rome", "NULL/city=Rome")) {
      write("sales/year=" + partition + "/p.csv", "k~1~2~3~");
    }
    write("dim.csv", "k~1~2~");
    copy("SELECT (i / 10)::DECIMAL(5, 1) x FROM range(0, 4096) r(i)", "widened/year=1/a.parquet");
    copy("SELECT 500.25::DECIMAL(6, 2) x, 1 y", "widened/year=2/b.parquet");
  }

  private static void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text.replace('~', '\n'));
  }

  private static void copy(String select, String name) throws IOException, SQLException {
    Files.createDirectories(folder.resolve(name).getParent());
    try (Connection duckDb = DuckDb.open(1);
        Statement statement = duckDb.createStatement()) {
      statement.execute(
          "COPY (%s) TO '%s' (ROW_GROUP_SIZE %d)".formatted(select, folder.resolve(name), GROUP));
    }
  }

  private static Connection connect() throws SQLException {
    return new Folder(folder).connect("");
  }

  private static long rowsRead(Connection connection, String table) throws SQLException {
    return Reports.lastOperators(connection).stream()
        .filter(operator -> operator.label().name().equals("Scan " + table))
        .mapToLong(OperatorReport::rows)
        .sum();
  }

  /** Asserts a query's one row, and how many rows of a table that is not loaded it reads. */
  private static void assertReads(String table, String sql, String row, long read)
      throws SQLException {
    try (Connection connection = connect()) {
      assertThat(Rows.sorted(connection, sql)).as(sql).containsExactly(row);
      assertThat(rowsRead(connection, table)).as(sql).isEqualTo(read);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " -> ",
      quoteCharacter = '"',
      textBlock =
          """
          id = 2048 -> 1 -> 1
          id < 2048 OR id > 8190 -> 2049 -> 2
          id IN (1, 5000, 9000) -> 2 -> 2
          id > 8191 -> 0 -> 0
          id < 2047.5 -> 2048 -> 1
          g <> 1 AND g * g < 9 -> 4096 -> 2
          flag -> 2048 -> 1
          n IS NULL -> 3072 -> 2
          n IS NOT NULL AND id < 4096 -> 1024 -> 1
          n < 4096 -> 1024 -> 1
          d > 2.5e0 -> 2048 -> 2
          d <> 1e0 -> 6145 -> 4
          u < 500000 -> 1 -> 3
          price BETWEEN -0.01 AND 0.01 -> 3 -> 1
          wide < 0 -> 4000 -> 4
          s < 'b' -> 2048 -> 1
          mixed > '\uFF00' AND mixed < '\uFFF0' -> 1024 -> 1
          day > DATE '9999-01-01' -> 2048 -> 1
          ts < TIMESTAMP '1969-12-31 23:00:01' -> 1 -> 1
          fine > TIMESTAMP '2024-01-01 00:00:00.006143' -> 2048 -> 1
          """)
  void skipsRowGroups(String condition, String count, int groups) throws SQLException {
    assertReads("t", "SELECT count(*) FROM t WHERE " + condition, count, (long) groups * GROUP);
  }

  @Test
  void skipsPartitions() throws SQLException {
    String count = "SELECT count(*) FROM sales WHERE ";
    assertReads("sales", count + "year = 2024", "6", 6);
    assertReads("sales", count + "year IS NULL", "3", 3);
    assertReads("sales", count + "year <> 2024 AND k = 1", "1", 3);
    assertReads("sales", count + "year = 2023 OR k = 1", "6", 12);
    assertReads("sales", count + "lower(city) LIKE 'r%' AND year + 1 = 2025", "3", 3);
    assertReads("sales", "SELECT k FROM sales WHERE year = 2023 AND k > 2", "3", 3);
    assertReads(
        "sales",
        "SELECT count(*) FROM sales a JOIN sales b USING (k) WHERE a.year = 2023 AND b.year IS NULL",
        "3",
        6);
    assertReads(
        "sales",
        "SELECT count(*) FROM sales a JOIN sales b USING (k) WHERE a.year = 2023",
        "12",
        12);
    assertReads(
        "sales",
        "SELECT count(*), count(s.k) FROM dim LEFT JOIN sales s ON dim.k = s.k + 1 AND year = 2023",
        "2|1",
        3);
    assertReads(
        "sales",
        "SELECT count(*) FROM dim WHERE k NOT IN (SELECT k FROM sales WHERE year = 1999)",
        "2",
        0);
    assertReads("widened", "SELECT count(*) FROM widened WHERE x > 409.45", "2", GROUP + 1);
    assertReads("widened", "SELECT count(*) FROM widened WHERE y = 1", "1", 1);
  }

  @Test
  void usesParametersAndEndsUpWithTheLoadedTable() throws SQLException {
    try (Connection connection = connect();
        PreparedStatement statement = connection.prepareStatement("SELECT g FROM t WHERE id = ?")) {
      List<Long> groupsRead = new ArrayList<>();
      for (int i = 0; i < 6; i++) {
        statement.setInt(1, i * 1500);
        assertThat(Rows.read(statement.executeQuery())).containsExactly("" + i * 1500 / GROUP);
        groupsRead.add(rowsRead(connection, "t") / GROUP);
      }
      assertThat(groupsRead).containsExactly(1L, 1L, 1L, 1L, 4L, 4L);
    }
  }

  @Test
  void aBrokenPartitionFailsOnlyTheQueriesThatNeedIt() throws IOException, SQLException {
    write("days/day=1/p.csv", "k~1~");
    write("days/day=2/p.parquet", "PAR1 is still being written");
    try (Connection connection = connect()) {
      for (int i = 0; i < 3; i++) {
        assertThat(Rows.sorted(connection, "SELECT k FROM days WHERE day = 1"))
            .containsExactly("1");
      }
      for (String rest : List.of("", "WHERE k = 1", "WHERE day = 2")) {
        assertThatThrownBy(() -> Rows.sorted(connection, "SELECT count(*) FROM days " + rest))
            .hasMessageContaining("p.parquet");
      }
    }
  }

  @Test
  void distrustsOldStatisticsOfTextAndBoundsThatAreNaN() throws IOException, SQLException {
    copy("SELECT unnest(['a', 'é', 'z']) s", "old.parquet");
    changeStatistics(
        "old.parquet",
        statistics -> {
          statistics.clear();
          // As signed bytes, é comes first.
          statistics.setMin("é".getBytes(StandardCharsets.UTF_8)).setMax(new byte[] {'z'});
        });
    assertReads("old", "SELECT count(*) FROM \"old\" WHERE s = 'a'", "1", 3);
    assertReads("old", "SELECT count(*) FROM \"old\" WHERE s IS NULL", "0", 3);

    copy("SELECT unnest([1, 5])::DOUBLE d", "nan.parquet");
    byte[] nan =
        ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putDouble(Double.NaN).array();
    changeStatistics("nan.parquet", statistics -> statistics.setMin_value(nan).setMax_value(nan));
    assertReads("nan", "SELECT count(*) FROM nan WHERE d < 2e0", "1", 2);
  }

  private static void changeStatistics(String name, Consumer<Statistics> change)
      throws IOException {
    byte[] file = Files.readAllBytes(folder.resolve(name));
    int length = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt(file.length - 8);
    int start = file.length - 8 - length;
    FileMetaData footer = Util.readFileMetaData(new ByteArrayInputStream(file, start, length));
    change.accept(footer.getRow_groups().get(0).getColumns().get(0).getMeta_data().getStatistics());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(file, 0, start);
    Util.writeFileMetaData(footer, out);
    out.write(
        ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(out.size() - start).array());
    out.write(file, file.length - 4, 4);
    Files.write(folder.resolve(name), out.toByteArray());
  }

  @Test
  void randomFiltersGiveWhatTheyDoOnTheLoadedTable() throws SQLException {
    Random random = new Random(16);
    try (Connection loaded = connect()) {
      Rows.sorted(loaded, "SELECT * FROM t LIMIT 1");
      for (int i = 0; i < Integer.getInteger("filters", 60); i++) {
        String sql = "SELECT count(*), sum(id) FROM t WHERE " + condition(random, 2);
        try (Connection fresh = connect()) {
          assertThat(Rows.sorted(fresh, sql)).as(sql).isEqualTo(Rows.sorted(loaded, sql));
        }
      }
    }
  }

  /** Columns, each with values at and near the ends of its row groups. */
  private static final List<List<String>> EDGES =
      """
      id; 0; 2047; 2047.5; 2048; 8191; 1e3
      g; 0; 1; 3; NULL
      n; 2049; 4095; 4096
      d; 0e0; 1e0; 1; 3e0; CAST('NaN' AS DOUBLE)
      f; 0.1; 0.1e0; CAST(0.1 AS REAL); 0.3
      u; 0; 2047500000; 2147483648; 4095500000
      ul; 0; 8190000000000000000; 16382000000000000000
      price; -40; -19.53; -19.525; 0.96
      wide; -4000; -1; 96
      s; 'a9'; 'é'; 'é0'; '\uFF210'; '😀9'; 'z'
      mixed; 'b'; '\uFF21'; '😀'; '\uE000'
      day; DATE '2020-01-01'; DATE '9999-12-31'; TIMESTAMP '2025-08-09 12:00:00'
      ts; TIMESTAMP '1969-12-31 23:34:07'; TIMESTAMP '1969-12-31 23:34:07.5'; DATE '1970-01-01'
      fine; TIMESTAMP '2024-01-01 00:00:00.002047'; TIMESTAMP '2024-01-01 00:00:00.002'
      clock; TIME '00:34:07'; TIME '00:34:08'
      """
          .lines()
          .map(line -> List.of(line.split("; ", -1)))
          .toList();

  private static String condition(Random random, int depth) {
    List<String> edges = EDGES.get(random.nextInt(EDGES.size()));
    String column = edges.get(0);
    String a = edges.get(random.nextInt(1, edges.size()));
    String b = edges.get(random.nextInt(1, edges.size()));
    List<String> operators = List.of("=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM");
    return switch (random.nextInt(depth == 0 ? 6 : 11)) {
      case 0 -> column + (random.nextBoolean() ? " IS NULL" : " IS NOT NULL");
      case 1 -> "%s BETWEEN %s AND %s".formatted(column, a, b);
      case 2 -> "%s IN (%s, %s)".formatted(column, a, b);
      case 6, 7 ->
          "(%s) AND (%s)".formatted(condition(random, depth - 1), condition(random, depth - 1));
      case 8 ->
          "(%s) OR (%s)".formatted(condition(random, depth - 1), condition(random, depth - 1));
      case 9 -> "NOT (%s)".formatted(condition(random, depth - 1));
      case 10 -> "(%s) IS NOT TRUE".formatted(condition(random, depth - 1));
      default -> column + " " + operators.get(random.nextInt(operators.size())) + " " + a;
    };
  }
}
