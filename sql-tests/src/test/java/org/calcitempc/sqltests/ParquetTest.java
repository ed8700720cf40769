package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.calcitempc.internal.files.FileSchema;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.table.ColumnTable;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Column;
import org.calcitempc.internal.vector.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads Parquet files that DuckDB has written. */
class ParquetTest {
  @TempDir Path folder;

  private void write(String select, String options) throws SQLException {
    try (Connection duckDb = DuckDb.open(1);
        Statement statement = duckDb.createStatement()) {
      statement.execute(
          "COPY (%s) TO '%s' (FORMAT parquet, %s)"
              .formatted(select, folder.resolve("t.parquet"), options));
    }
  }

  private List<String> firstRow(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:mpc:data=" + folder);
        ResultSet result = connection.createStatement().executeQuery(sql)) {
      assertThat(result.next()).isTrue();
      List<String> row = new ArrayList<>();
      for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
        row.add(result.getString(i));
      }
      return row;
    }
  }

  @Test
  void readsEachTypeAndLeavesOutNestedColumns() throws SQLException {
    write(
        """
        SELECT true a, -7::TINYINT b, 4294967295::UINTEGER c, 18446744073709551615::UBIGINT d,
          0.5::FLOAT e, 1.50::DECIMAL(4,2) f, -1.5::DECIMAL(15,1) g,
          70000000000000000001::DECIMAL(30,0) h, DATE '1969-12-31' i,
          TIMESTAMP '1969-12-31 23:59:58.125' j, TIMESTAMP_NS '2024-01-02 03:04:05.678' k,
          TIME '03:04:00' l, [1, 2] nested, 'Zoë' m, NULL::INTEGER n, '\\xFF'::BLOB o,
          '00112233-4455-6677-8899-aabbccddeeff'::UUID p
        """,
        "COMPRESSION snappy");
    assertThat(String.join("|", firstRow("SELECT * FROM t").stream().map(String::valueOf).toList()))
        .isEqualTo(
            "true|-7|4294967295|18446744073709551615|0.5|1.50|-1.5|70000000000000000001|1969-12-31"
                + "|1969-12-31 23:59:58.125|2024-01-02 03:04:05.678|03:04:00|Zoë|null|ff"
                + "|00112233-4455-6677-8899-aabbccddeeff");
    assertThat(FileSchema.open(folder, 0).describe("t").notes())
        .singleElement()
        .asString()
        .contains("nested");
    assertThat(warning().orElseThrow())
        .contains("t.parquet", "left out 1 column", ": nested", "no option");
  }

  private Optional<String> warning() {
    return ((ColumnTable) FileSchema.open(folder, 0).tables().get("t")).warning();
  }

  @Test
  void keepsTheValueOfAFloat() throws SQLException {
    write("SELECT 2147483648::FLOAT f, 0.1::FLOAT g", "COMPRESSION snappy");
    assertThat(firstRow("SELECT CAST(f AS BIGINT), CAST(g AS DOUBLE), f = 2147483648 FROM t"))
        .containsExactly("2147483648", "0.10000000149011612", "true");
  }

  @Test
  void tellsBytesFromTheirHexadecimalText() throws SQLException {
    write(
        "SELECT unnest([unhex('ff'), encode('\\xff'), encode('ff'), unhex('ff'), NULL]) b,"
            + " encode('Zoë') unmarked",
        "COMPRESSION snappy");
    assertThat(firstRow("SELECT count(DISTINCT b), max(octet_length(b)), min(unmarked) FROM t"))
        .containsExactly("3", "4", "Zoë");
    assertThat(firstRow("SELECT count(*) FROM t x JOIN t y ON x.b = y.b")).containsExactly("6");
    try (Connection connection = DriverManager.getConnection("jdbc:mpc:data=" + folder);
        ResultSet result =
            connection.createStatement().executeQuery("SELECT b FROM t WHERE b = x'ff'")) {
      assertThat(result.next()).isTrue();
      assertThat(result.getBytes(1)).containsExactly(0xff);
    }
    assertThat(warning()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"DATE", "TIMESTAMP", "TIMESTAMP_MS", "TIMESTAMP_NS"})
  void readsInfinityAsTheFirstOrLastDayAndSaysSo(String type) throws SQLException {
    write(
        "SELECT unnest(['infinity', '2024-01-02', NULL, '-infinity'])::" + type + " d",
        "COMPRESSION snappy");
    assertThat(firstRow("SELECT CAST(min(d) AS DATE), CAST(max(d) AS DATE), count(d) FROM t"))
        .containsExactly("0001-01-01", "9999-12-31", "3");
    assertThat(warning().orElseThrow()).contains("t.parquet", "2 values in column d, infinite");
  }

  @Test
  void keepsMicrosecondsAndNanoseconds() throws SQLException {
    write(
        """
        SELECT unnest(['1969-12-31 23:59:59.999999', '1969-12-31 23:59:59.999998'])::TIMESTAMP us,
          unnest(['2024-01-02 03:04:05.000000001', '2024-01-02 03:04:05'])::TIMESTAMP_NS ns,
          unnest(['03:04:05.000001', '03:04:05'])::TIME tod, TIMESTAMP_NS '2024-01-02 03:04:05.5' ms,
          TIMESTAMPTZ '2024-01-02 03:04:05.000001Z' tz
        """,
        "COMPRESSION snappy");
    assertThat(FileSchema.open(folder, 0).describe("t").fields())
        .extracting(field -> field.type().toString())
        .containsExactly(
            "TIMESTAMP(6)",
            "TIMESTAMP(9)",
            "TIME(6)",
            "TIMESTAMP",
            "TIMESTAMP(6) WITH LOCAL TIME ZONE");
    assertThat(
            firstRow("SELECT count(DISTINCT us), count(DISTINCT ns), count(DISTINCT tod) FROM t"))
        .containsExactly("2", "2", "2");
    assertThat(firstRow("SELECT max(us), max(ns), max(tod) FROM t"))
        .containsExactly(
            "1969-12-31 23:59:59.999999", "2024-01-02 03:04:05.000000001", "03:04:05.000001");
    assertThat(warning()).isEmpty();
    ColumnTable plain =
        (ColumnTable)
            FileSchema.open(
                    new FileAccess(FileAccess.Scope.DATA, List.of(folder)), 0, TimeTypes.PLAIN)
                .tables()
                .get("t");
    assertThat(plain.warning().orElseThrow())
        .contains("cut 2 values in column us to milliseconds", "1 value in column ns");
    assertThat(
            Column.integer(
                plain.columns(List.of(0), Cancellation.NEVER).open().next().column(0), 0))
        .isEqualTo(-1);
  }

  @Test
  void readsPartitionsAsOneTable() throws SQLException {
    write(
        "SELECT range k, range % 3 p, TIMESTAMP '2024-01-01' + to_microseconds(range // 29) t FROM range(30)",
        "PARTITION_BY p");
    assertThat(firstRow("SELECT sum(k), count(DISTINCT t) FROM t WHERE p > 0"))
        .containsExactly("300", "2");
  }

  @Test
  void keepsTheEndsOfTheCalendarAndOfTheDay() throws SQLException {
    write("SELECT DATE '0001-01-01' a, DATE '9999-12-31' b, TIME '24:00:00' c", "COMPRESSION zstd");
    assertThat(firstRow("SELECT * FROM t")).containsExactly("0001-01-01", "9999-12-31", "24:00:00");
    assertThat(warning()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"uncompressed", "snappy", "gzip", "zstd", "lz4_raw", "zstd, PARQUET_VERSION v2"})
  void readsEachCodecWholeAndInSplits(String codec) throws SQLException {
    write(
        "SELECT range k, nullif(range % 3, 0) n, 'v' || range % 5 s FROM range(30000)",
        "ROW_GROUP_SIZE 4096, COMPRESSION " + codec);
    assertThat(firstRow("SELECT sum(k), count(n), max(s) FROM t"))
        .containsExactly("449985000", "20000", "v4");

    ColumnTable table = (ColumnTable) FileSchema.open(folder, 0).tables().get("t");
    List<Source.Split> splits = table.columns(List.of(2, 0, 0), Cancellation.NEVER).splits(3);
    assertThat(splits).hasSize(3);
    long expected = 0;
    for (Source.Split split : splits) {
      try (BatchStream stream = split.open()) {
        for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
          assertThat(batch.column(0).get(0)).isEqualTo("v" + expected % 5);
          assertThat(Column.integer(batch.column(2), 0)).isEqualTo(expected);
          expected += batch.size();
        }
      }
    }
    assertThat(expected).isEqualTo(30_000);
    try (BatchStream noColumns =
        table.columns(List.of(), Cancellation.NEVER).splits(1).get(0).open()) {
      assertThat(noColumns.next().size()).isPositive();
    }
  }

  @Test
  void readsAFileWithoutRows() throws SQLException {
    write("SELECT 1 k WHERE false", "COMPRESSION snappy");
    assertThat(firstRow("SELECT count(k) FROM t")).containsExactly("0");
  }

  @Test
  void namesTheFileThatItCannotRead() throws SQLException, IOException {
    write("SELECT range k FROM range(1000)", "COMPRESSION brotli");
    assertThatThrownBy(() -> firstRow("SELECT sum(k) FROM t"))
        .hasMessageContainingAll("t.parquet", "BROTLI");
    Path file = folder.resolve("t.parquet");
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 200));
    assertThatThrownBy(() -> firstRow("SELECT sum(k) FROM t"))
        .hasMessageContaining("t.parquet as Parquet");
  }
}
