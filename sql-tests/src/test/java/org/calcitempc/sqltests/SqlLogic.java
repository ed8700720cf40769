package org.calcitempc.sqltests;

import java.io.IOException;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import net.hydromatic.sqllogictest.OptionsParser;
import net.hydromatic.sqllogictest.SltSqlStatement;
import net.hydromatic.sqllogictest.SltTestFile;
import net.hydromatic.sqllogictest.SqlTestQuery;
import net.hydromatic.sqllogictest.TestStatistics;
import net.hydromatic.sqllogictest.executors.JdbcExecutor;
import org.calcitempc.internal.jdbc.Reports;

/**
 * Runs SQLite's sqllogictest files. H2 runs a file's statements, and its tables are then copied
 * into memory, because Calcite would send whole queries to a JDBC source.
 */
public final class SqlLogic extends JdbcExecutor {
  private static final int TIMEOUT_SECONDS = 60;
  private static final List<String> FILES =
      List.of("select1", "select2", "select3", "select4", "select5");

  /**
   * What came of one file.
   *
   * @param multiway the passed queries that ran through our operator
   * @param stockFails the failed queries that stock Calcite fails too
   * @param regressions the failed queries that stock Calcite passes
   */
  record Result(int passed, int multiway, List<String> stockFails, List<String> regressions) {}

  private SqlLogic() {
    super(new OptionsParser(false, System.out, System.err).getOptions(), "jdbc:h2:mem:", "", "");
  }

  /** Runs every query of the files named, or of select1 to select5. */
  public static void main(String[] args) throws IOException, SQLException {
    boolean regressed = false;
    for (String file : args.length == 0 ? FILES : List.of(args)) {
      Result result = run(file, System.getProperty("strategy", "auto"), 1);
      result.stockFails.forEach(sql -> System.out.println("Stock Calcite fails too: " + sql));
      result.regressions.forEach(sql -> System.out.println("Only we fail: " + sql));
      System.out.printf(
          "%s: %d passed, %d of them through the operator; %d fail on stock Calcite too; %d fail"
              + " only with our rules%n",
          file,
          result.passed,
          result.multiway,
          result.stockFails.size(),
          result.regressions.size());
      regressed |= !result.regressions.isEmpty();
    }
    System.exit(regressed ? 1 : 0);
  }

  /** Runs every {@code step}th query of a file, counting back from the last. */
  static Result run(String name, String strategy, int step) throws IOException, SQLException {
    SqlLogic runner = new SqlLogic();
    SltTestFile file = new SltTestFile("test/" + name + ".test");
    file.parse(runner.options);
    try (Connection ours = connect(strategy);
        Connection stock = connect("off")) {
      List<SqlTestQuery> queries = runner.load(file, List.of(ours, stock));
      int passed = 0;
      int multiway = 0;
      List<String> stockFails = new ArrayList<>();
      List<String> regressions = new ArrayList<>();
      for (int i = (queries.size() - 1) % step; i < queries.size(); i += step) {
        SqlTestQuery query = queries.get(i);
        String failure = runner.failure(ours, query);
        if (failure.isEmpty()) {
          passed++;
          multiway += Reports.last(ours).isEmpty() ? 0 : 1;
        } else {
          (runner.failure(stock, query).isEmpty() ? regressions : stockFails)
              .add(query.getQuery().replaceAll("\\s+", " ") + " -- " + failure);
        }
      }
      return new Result(passed, multiway, stockFails, regressions);
    }
  }

  private static Connection connect(String strategy) throws SQLException {
    return DriverManager.getConnection("jdbc:mpc:strategy=" + strategy);
  }

  /** Gives the connections the file's tables, and returns its queries. */
  private List<SqlTestQuery> load(SltTestFile file, List<Connection> targets) throws SQLException {
    List<SqlTestQuery> queries = new ArrayList<>();
    establishConnection();
    try (Connection h2 = getConnection()) {
      for (Object operation : file.fileContents) {
        if (operation instanceof SqlTestQuery query) {
          queries.add(query);
        } else if (queries.isEmpty()) {
          statement((SltSqlStatement) operation);
        } else if (!((SltSqlStatement) operation).statement.strip().startsWith("CREATE INDEX")) {
          throw new IllegalArgumentException(file + " changes its tables between queries");
        }
      }
      String tables =
          "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC'";
      for (String table : Rows.sorted(h2, tables)) {
        MemoryTable copy = MemoryTable.copy(h2, table);
        for (Connection target : targets) {
          copy.addTo(target, table);
        }
      }
    }
    return queries;
  }

  /** Returns why a query fails, or nothing if it passes. */
  private String failure(Connection target, SqlTestQuery query) {
    TestStatistics statistics = new TestStatistics(false, 0);
    try (Statement statement = target.createStatement()) {
      statement.setQueryTimeout(TIMEOUT_SECONDS);
      try (ResultSet rows = statement.executeQuery(query.getQuery())) {
        validate(query, rows, query.outputDescription, statistics);
      }
      return statistics.getPassedTestCount() == 1 ? "" : "wrong answer";
    } catch (SQLException | NoSuchAlgorithmException | RuntimeException | AssertionError e) {
      return e.toString().lines().findFirst().orElseThrow();
    }
  }
}
