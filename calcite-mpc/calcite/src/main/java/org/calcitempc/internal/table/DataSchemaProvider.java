package org.calcitempc.internal.table;

import org.apache.calcite.schema.Schema;
import org.calcitempc.internal.engine.Cluster;

/** Serves the {@code data} option. The driver finds it through {@link java.util.ServiceLoader}. */
public interface DataSchemaProvider {
  /**
   * Returns the tables in some folders or files, without reading them yet. Of two tables with one
   * name, the later wins.
   *
   * @param residentBytes how much heap loaded tables may keep; a table that does not fit is read
   *     from its file each time
   * @param clusters for the first pass over a file
   */
  Schema open(FileAccess files, long residentBytes, Cluster.Finder clusters);
}
