package org.calcitempc.files;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.calcite.model.ModelHandler;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.SchemaFactory;
import org.apache.calcite.schema.SchemaPlus;
import org.calcitempc.internal.files.FileSchema;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.table.FileAccess;

/**
 * Makes a schema of the folder or file that the operand {@code path} names. A relative path starts
 * at the folder of the model.
 */
public final class FileSchemaFactory implements SchemaFactory {
  @Override
  public Schema create(SchemaPlus parent, String name, Map<String, Object> operand) {
    if (!(operand.get("path") instanceof String path)) {
      throw new IllegalArgumentException(
          "Schema '" + name + "' needs the operand 'path', a folder or a data file");
    }
    Object base = operand.get(ModelHandler.ExtraOperand.BASE_DIRECTORY.camelName);
    Path data = base instanceof File folder ? folder.toPath().resolve(path) : Path.of(path);
    return FileSchema.open(
        new FileAccess(FileAccess.Scope.DATA, List.of(data)),
        Runtime.getRuntime().maxMemory() / 4,
        TimeTypes.PLAIN);
  }
}
