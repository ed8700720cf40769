package org.calcitempc.bench;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import org.calcitempc.internal.engine.JoinReport;
import org.calcitempc.internal.jdbc.Reports;
import org.calcitempc.sqltests.DuckDb;

/** An SQL engine, with the tables loaded that some queries name. */
final class JdbcSession implements Contender.Session, AutoCloseable {
  private final Connection connection;
  private long texts;

  private JdbcSession(Connection connection) {
    this.connection = connection;
  }

  static JdbcSession mpc(Path folder, List<String> queries, int threads, String options)
      throws SQLException, IOException {
    Properties properties = new Properties();
    properties.setProperty("threads", Integer.toString(threads));
    properties.setProperty("data", folder.toString());
    JdbcSession session =
        new JdbcSession(DriverManager.getConnection("jdbc:mpc:" + options, properties));
    for (Path file : filesNamedIn(queries, folder)) {
      session.run("SELECT * FROM " + table(file) + " LIMIT 1");
    }
    return session;
  }

  static JdbcSession duckDb(Path folder, List<String> queries, int threads, int megabytes)
      throws SQLException, IOException {
    JdbcSession session = new JdbcSession(DuckDb.open(threads));
    session.execute("SET memory_limit = '" + megabytes + "MiB'");
    // By default it spills into the working directory.
    session.execute(
        "SET temp_directory = " + literal(System.getProperty("java.io.tmpdir") + "/duckdb"));
    for (Path file : filesNamedIn(queries, folder)) {
      session.execute(
          "CREATE TABLE %s AS FROM read_csv(%s)".formatted(table(file), literal(file.toString())));
      session.declareDecimals(table(file));
    }
    return session;
  }

  /** DuckDB reads prices as DOUBLE. As DECIMAL, both engines do the same exact arithmetic. */
  private void declareDecimals(String table) throws SQLException {
    String doubles = "SELECT column_name FROM (DESCRIBE %s) WHERE column_type = 'DOUBLE'";
    List<String> casts = new ArrayList<>();
    for (List<String> row : run(doubles.formatted(table)).rows()) {
      String column = '"' + row.get(0).replace("\"", "\"\"") + '"';
      String cast = "TRY_CAST(" + column + " AS DECIMAL(15, 2))";
      String changed = "SELECT 1 FROM %s WHERE %s::DOUBLE IS DISTINCT FROM %s LIMIT 1";
      if (run(changed.formatted(table, cast, column)).rows().isEmpty()) {
        casts.add(cast + " AS " + column);
      }
    }
    if (!casts.isEmpty()) {
      execute(
          "CREATE OR REPLACE TABLE %s AS SELECT * REPLACE (%s) FROM %s"
              .formatted(table, String.join(", ", casts), table));
    }
  }

  private static List<Path> filesNamedIn(List<String> queries, Path folder) throws IOException {
    String all = String.join("\n", queries);
    return MoreFiles.listFiles(folder).stream()
        .filter(file -> file.toString().matches(".*\\.csv(\\.gz)?"))
        .filter(
            file ->
                Pattern.compile("(?i)\\b" + Pattern.quote(EdgeFile.nameOf(file)) + "\\b")
                    .matcher(all)
                    .find())
        .sorted()
        .toList();
  }

  private static String table(Path file) {
    return '"' + EdgeFile.nameOf(file) + '"';
  }

  private static String literal(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  /** Returns the reports of our last statement. */
  List<JoinReport> reports() throws SQLException {
    return Reports.last(connection);
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public Answer run(String query) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(query)) {
      return Answer.read(result);
    }
  }

  @Override
  public Contender.Planned plan(String query) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(query + "\n/* " + texts++ + " */");
    return new Contender.Planned() {
      @Override
      public Answer run() throws SQLException {
        try (ResultSet result = statement.executeQuery()) {
          return Answer.read(result);
        }
      }

      @Override
      public void close() throws SQLException {
        statement.close();
      }
    };
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
