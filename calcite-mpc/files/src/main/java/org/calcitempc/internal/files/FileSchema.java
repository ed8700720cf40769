package org.calcitempc.internal.files;

import com.google.common.base.Joiner;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;

/**
 * The data files of some folders, or single files, as tables. Of two with one name the later wins.
 */
public final class FileSchema extends AbstractSchema {
  private final List<Path> data;
  private final List<DataPath> paths;

  private FileSchema(
      List<Path> data, MemoryBudget resident, TimeTypes times, Cluster.Finder clusters) {
    this.data = List.copyOf(data);
    this.paths =
        data.stream()
            .map(
                path -> new DataPath(path, group -> new DataFile(group, resident, times, clusters)))
            .toList();
  }

  /** Lists the tables without reading them; see {@link DataSchemaProvider#open}. */
  public static FileSchema open(
      List<Path> data, long residentBytes, TimeTypes times, Cluster.Finder clusters) {
    FileSchema schema = new FileSchema(data, MemoryBudget.of(residentBytes), times, clusters);
    schema.files();
    return schema;
  }

  public static FileSchema open(List<Path> data, long residentBytes, TimeTypes times) {
    return open(data, residentBytes, times, Cluster.Finder.NONE);
  }

  public static FileSchema open(Path data, long residentBytes) {
    return open(List.of(data), residentBytes, TimeTypes.EXACT);
  }

  /** Returns the names of the tables, sorted. */
  public List<String> tableNames() {
    return List.copyOf(files().keySet());
  }

  /** Returns whether a table is made of the files of a subfolder. */
  public boolean isFolder(String name) {
    DataFile file = files().get(name);
    return file != null && Files.isDirectory(file.path());
  }

  /** Reads a table's file if need be, and returns what was detected in it. */
  public TableDescription describe(String name) {
    DataFile file = files().get(name);
    if (file == null) {
      throw new MpcException("No table '" + name + "' in " + Joiner.on(", ").join(data));
    }
    Contents contents = file.version().contents();
    return new TableDescription(
        name, file.path(), contents.rows(), contents.fields(), contents.format(), contents.notes());
  }

  @Override
  protected Map<String, Table> getTableMap() {
    // A view, so that looking up one table looks at one file.
    Map<String, DataFile> current = files();
    return Maps.asMap(current.keySet(), name -> Objects.requireNonNull(current.get(name)).table());
  }

  private Map<String, DataFile> files() {
    if (paths.size() == 1) {
      return paths.get(0).files();
    }
    Map<String, DataFile> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Lists.reverse(paths).forEach(path -> path.files().forEach(all::putIfAbsent));
    return new LinkedHashMap<>(all);
  }
}
