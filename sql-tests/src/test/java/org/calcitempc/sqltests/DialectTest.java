package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Statements as a user of PostgreSQL or DuckDB types them, and the rows that they must give. */
class DialectTest {
  private static Connection connection;

  /**
   * The contents of {@code dialect.json}.
   *
   * @param tables the CSV text of each table
   */
  record Cases(Map<String, String> tables, List<Expectation> statements) {}

  record Expectation(String id, String sql, List<List<@Nullable Object>> expected) {
    List<String> rows() {
      return expected.stream()
          .map(row -> row.stream().map(Expectation::text).collect(Collectors.joining("|")))
          .toList();
    }

    private static String text(@Nullable Object value) {
      return value instanceof Double number
          ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
          : Objects.toString(value, "NULL");
    }

    @Override
    public String toString() {
      return id + ": " + sql;
    }
  }

  private static Cases read() throws IOException {
    return new ObjectMapper()
        .readValue(DialectTest.class.getResourceAsStream("/dialect.json"), Cases.class);
  }

  static List<Expectation> statements() throws IOException {
    return read().statements;
  }

  @BeforeAll
  static void open(@TempDir Path path) throws IOException, SQLException {
    for (Map.Entry<String, String> table : read().tables.entrySet()) {
      Files.writeString(path.resolve(table.getKey() + ".csv"), table.getValue());
    }
    connection = new Folder(path).connect("");
  }

  @AfterAll
  static void close() throws SQLException {
    connection.close();
  }

  @ParameterizedTest
  @MethodSource("statements")
  void givesItsRows(Expectation statement) throws SQLException {
    assertThat(Rows.sorted(connection, statement.sql))
        .containsExactlyInAnyOrderElementsOf(statement.rows());
  }
}
