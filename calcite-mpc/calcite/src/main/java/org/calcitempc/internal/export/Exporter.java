package org.calcitempc.internal.export;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Map;
import org.calcitempc.internal.runtime.Cancellation;

/** Serves {@code COPY ... TO}. The driver finds it through {@link java.util.ServiceLoader}. */
public interface Exporter {
  /**
   * Begins a file, so that a bad path or option fails before the query runs.
   *
   * @param options those of the statement, by their names in lower case; empty for one given alone
   */
  Draft begin(Path file, Map<String, String> options) throws IOException;

  /** A file in the making. Unless it is committed, closing it leaves everything as it was. */
  interface Draft extends Closeable {
    /** Writes all rows, and returns their number. */
    long write(ResultSet rows, Cancellation cancellation) throws IOException, SQLException;

    void commit() throws IOException;
  }
}
