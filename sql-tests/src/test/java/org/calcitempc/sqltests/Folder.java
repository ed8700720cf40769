package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.calcitempc.internal.jdbc.Reports;

/** CSV files, and assertions about queries on them that hold under every strategy. */
record Folder(Path path) {
  static final List<String> STRATEGIES =
      List.of(
          "strategy=auto",
          "strategy=hypercube;servers=27",
          "strategy=one_round;servers=64",
          "strategy=multi_round;servers=16",
          "strategy=binary;servers=5");

  Folder table(String name, String header, String... rows) throws IOException {
    Files.writeString(path.resolve(name + ".csv"), header + "\n" + String.join("\n", rows) + "\n");
    return this;
  }

  Folder table(String name, String header, int size, IntFunction<String> row) throws IOException {
    return table(name, header, IntStream.range(0, size).mapToObj(row).toArray(String[]::new));
  }

  Connection connect(String options) throws SQLException {
    return DriverManager.getConnection("jdbc:mpc:data=" + path + ";" + options);
  }

  /** Asserts that a query runs through our operator and gives these rows, in any order. */
  void assertJoin(String sql, String... rows) throws SQLException {
    for (String options : STRATEGIES) {
      try (Connection connection = connect(options)) {
        assertThat(Rows.sorted(connection, sql)).as(options).containsExactlyInAnyOrder(rows);
        assertThat(Reports.last(connection)).as("joins run with " + options).isNotEmpty();
      }
    }
  }
}
