package org.calcitempc.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;

/** An engine in a benchmark. */
enum Contender {
  /** This project, with default options. */
  MPC,
  /** The same, but each statement has a text of its own, so that no plan is reused. */
  REPLANNED,
  /** The same as {@link #MPC}, on one thread. */
  ONE_THREAD,
  /** Stock Calcite on the same tables. */
  OFF,
  DUCKDB,
  KUZU;

  /** An engine with a folder's tables loaded. */
  interface Session {
    Answer run(String query) throws SQLException;
  }

  /**
   * Loads a folder of CSV files.
   *
   * @param options more keys for this project's driver
   */
  Session open(Path folder, int threads, int megabytes, String options)
      throws SQLException, IOException {
    if (this == KUZU) {
      return new KuzuSession(folder, threads, megabytes);
    }
    List<Path> files;
    try (Stream<Path> listing = Files.list(folder)) {
      files = listing.filter(file -> file.toString().matches(".*\\.csv(\\.gz)?")).toList();
    }
    Properties properties = new Properties();
    properties.setProperty("threads", this == ONE_THREAD ? "1" : Integer.toString(threads));
    if (this == DUCKDB) {
      properties.setProperty("memory_limit", megabytes + "MiB");
      // By default it spills into the working directory.
      properties.setProperty("temp_directory", System.getProperty("java.io.tmpdir") + "/duckdb");
    } else {
      properties.setProperty("data", folder.toString());
    }
    String url = this == OFF ? "jdbc:mpc:strategy=off" : "jdbc:mpc:" + options;
    Connection connection =
        DriverManager.getConnection(this == DUCKDB ? "jdbc:duckdb:" : url, properties);
    for (Path file : files) {
      String table = file.getFileName().toString().replaceAll("\\..*", "");
      try (Statement statement = connection.createStatement()) {
        statement.execute(
            this == DUCKDB
                ? "CREATE TABLE %s AS FROM read_csv('%s')"
                    .formatted(table, file.toString().replace("'", "''"))
                : "SELECT * FROM " + table + " LIMIT 1");
      }
    }
    return query -> {
      try (Statement statement = connection.createStatement();
          ResultSet result =
              statement.executeQuery(
                  this == REPLANNED ? query + " /* " + System.nanoTime() + " */" : query)) {
        return Answer.read(result);
      }
    };
  }
}
