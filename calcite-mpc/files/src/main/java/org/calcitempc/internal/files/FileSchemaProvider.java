package org.calcitempc.internal.files;

import org.apache.calcite.schema.Schema;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.table.DataSchemaProvider;
import org.calcitempc.internal.table.FileAccess;

/** Offers {@link FileSchema} to the driver. */
public final class FileSchemaProvider implements DataSchemaProvider {
  @Override
  public Schema open(FileAccess files, long residentBytes, Cluster.Finder clusters) {
    return FileSchema.open(files, residentBytes, TimeTypes.EXACT, clusters);
  }
}
