package org.calcitempc.bench;

import com.kuzudb.Connection;
import com.kuzudb.Database;
import com.kuzudb.FlatTuple;
import com.kuzudb.QueryResult;
import com.kuzudb.Value;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Kuzu in memory, with a graph as the node table V(id) and the relationship table E. */
final class KuzuSession implements Contender.Session {
  private final Connection connection;

  KuzuSession(Path folder, int threads, int megabytes) throws SQLException {
    Database database =
        new Database(":memory:", (long) megabytes << 20, true, false, 1L << 40, true, -1);
    connection = new Connection(database);
    connection.setMaxNumThreadForExec(threads);
    String edges = "'" + folder.resolve("edges.csv") + "' (header=true)";
    run("CREATE NODE TABLE V(id INT64 PRIMARY KEY)");
    run("CREATE REL TABLE E(FROM V TO V)");
    run("COPY V FROM (LOAD FROM " + edges + " RETURN DISTINCT src)");
    run("COPY E FROM " + edges);
  }

  @Override
  public Answer run(String query) throws SQLException {
    try (QueryResult result = connection.query(query)) {
      if (!result.isSuccess()) {
        throw new SQLException(result.getErrorMessage());
      }
      List<List<String>> rows = new ArrayList<>();
      while (result.hasNext()) {
        FlatTuple tuple = result.getNext();
        List<String> row = new ArrayList<>();
        for (int c = 0; c < result.getNumColumns(); c++) {
          try (Value value = tuple.getValue(c)) {
            row.add(value.toString());
          }
        }
        rows.add(row);
      }
      return new Answer(rows);
    }
  }
}
