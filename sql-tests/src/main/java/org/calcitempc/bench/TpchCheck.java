package org.calcitempc.bench;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import org.calcitempc.sqltests.DuckDb;
import org.calcitempc.sqltests.Tpch;

/** Compares the answers to TPC-H with DuckDB's, under any options. Exits 1 if one differs. */
public final class TpchCheck {
  private TpchCheck() {}

  /** Takes the scale, and keys as in a JDBC URL. */
  public static void main(String[] args) throws IOException, SQLException {
    if (args.length != 2) {
      System.err.println("usage: TpchCheck SCALE KEY=VALUE[;KEY=VALUE...]");
      System.exit(2);
    }
    Path folder = Files.createTempDirectory("mpc-tpch");
    int wrong = 0;
    try (Connection duckDb = DuckDb.open(1);
        Connection ours = DriverManager.getConnection("jdbc:mpc:data=" + folder + ";" + args[1])) {
      Tpch.writeCsv(Double.parseDouble(args[0]), folder);
      DuckDb.loadCsv(duckDb, folder);
      List<String> queries = Tpch.queries();
      for (int i = 0; i < queries.size(); i++) {
        long start = System.nanoTime();
        Answer answer = answer(ours, queries.get(i));
        double seconds = (System.nanoTime() - start) / 1e9;
        boolean right = answer.matches(answer(duckDb, queries.get(i)));
        wrong += right ? 0 : 1;
        System.out.printf(
            Locale.ROOT, "q%d: %s, in %.1f s%n", i + 1, right ? "right" : "WRONG", seconds);
      }
    } finally {
      MoreFiles.deleteRecursively(folder);
    }
    System.out.println(
        wrong + " wrong, in a heap of " + (Runtime.getRuntime().maxMemory() >> 20) + " MB");
    System.exit(wrong == 0 ? 0 : 1);
  }

  private static Answer answer(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      return Answer.read(result);
    }
  }
}
