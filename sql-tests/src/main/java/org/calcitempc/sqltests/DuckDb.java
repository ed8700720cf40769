package org.calcitempc.sqltests;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Properties;

/** An in-memory DuckDB, the reference for answers and for speed. */
public final class DuckDb {
  private DuckDb() {}

  /** Opens an empty database that never downloads an extension. */
  public static Connection open(int threads) throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("threads", Integer.toString(threads));
    properties.setProperty("autoinstall_known_extensions", "false");
    return DriverManager.getConnection("jdbc:duckdb:", properties);
  }

  /** Loads each {@code .csv} and {@code .csv.gz} file of a folder as a table of the file's name. */
  public static void loadCsv(Connection duckDb, Path folder) throws IOException, SQLException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.{csv,csv.gz}")) {
      for (Path file : files) {
        String table = file.getFileName().toString().replaceFirst("\\.csv(\\.gz)?$", "");
        String sql =
            "CREATE TABLE \"%s\" AS FROM read_csv(?, header = true, sample_size = -1)"
                .formatted(table.replace("\"", "\"\""));
        try (PreparedStatement statement = duckDb.prepareStatement(sql)) {
          statement.setString(1, file.toString());
          statement.execute();
        }
      }
    }
  }
}
