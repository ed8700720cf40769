package org.calcitempc.internal.files;

import java.nio.file.Path;
import org.apache.calcite.schema.Schema;
import org.calcitempc.internal.table.DataSchemaProvider;

/** Offers {@link FileSchema} to the driver. */
public final class FileSchemaProvider implements DataSchemaProvider {
  @Override
  public Schema open(Path data, long residentBytes) {
    return FileSchema.open(data, residentBytes);
  }
}
