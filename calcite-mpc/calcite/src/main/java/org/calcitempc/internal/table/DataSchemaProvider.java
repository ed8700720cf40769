package org.calcitempc.internal.table;

import java.nio.file.Path;
import org.apache.calcite.schema.Schema;

/** Serves the {@code data} option. The driver finds it through {@link java.util.ServiceLoader}. */
public interface DataSchemaProvider {
  /**
   * Returns the tables in a folder, or the one table in a file, without reading them yet.
   *
   * @param residentBytes how much heap loaded tables may keep; a table that does not fit is read
   *     from its file each time
   */
  Schema open(Path data, long residentBytes);
}
