package org.calcitempc.internal.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import org.calcitempc.internal.files.FileSchema;

/** Queries and files that the demonstration and the comparison share. */
final class Sql {
  static final String TRIANGLE =
      "SELECT count(*) FROM edges ab, edges bc, edges ac WHERE ab.dst = bc.src AND ab.src = ac.src"
          + " AND bc.dst = ac.dst AND ab.src < ab.dst AND bc.src < bc.dst";
  static final String CLIQUE4 =
      "SELECT count(*) FROM edges ab, edges ac, edges ad, edges bc, edges bd, edges cd"
          + " WHERE ab.src = ac.src AND ab.src = ad.src AND ab.dst = bc.src AND ab.dst = bd.src"
          + " AND ac.dst = bc.dst AND ac.dst = cd.src AND ad.dst = bd.dst AND ad.dst = cd.dst"
          + " AND ab.src < ab.dst AND bc.src < bc.dst AND cd.src < cd.dst";

  private Sql() {}

  static Connection connect(Path data, String options) throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("data", data.toString());
    return DriverManager.getConnection("jdbc:mpc:" + options, properties);
  }

  /** Returns the first value of a query's first row. */
  static String value(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      return result.next() ? result.getString(1) : "no rows";
    }
  }

  /** Writes an edge list as {@code edges.csv}, in both directions and without loops or repeats. */
  static void writeEdges(Path edgeList, Path folder) throws IOException, SQLException {
    Set<String> lines = new LinkedHashSet<>(List.of("src,dst"));
    String table = FileSchema.open(edgeList, 0).tableNames().get(0);
    try (Connection connection = connect(edgeList, "");
        ResultSet edges =
            connection.createStatement().executeQuery("SELECT * FROM \"" + table + '"')) {
      while (edges.next()) {
        if (edges.getLong(1) != edges.getLong(2)) {
          lines.add(edges.getLong(1) + "," + edges.getLong(2));
          lines.add(edges.getLong(2) + "," + edges.getLong(1));
        }
      }
    }
    Files.write(Files.createDirectories(folder).resolve("edges.csv"), lines);
  }
}
