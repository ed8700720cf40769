package org.calcitempc.internal.files;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.SchemaVersion;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.runtime.MemoryBudget;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.FileAccess;

/**
 * The data files of some folders, or single files, as tables. Of two with one name the later wins.
 */
public final class FileSchema extends AbstractSchema {
  private static final int MAX_NAMED_PATHS = 128;

  private final FileAccess access;
  private final List<DataPath> paths;

  /** The tables that statements have named by a path, and that have no name besides. */
  private final LoadingCache<TableFiles, DataFile> unnamed;

  private FileSchema(
      FileAccess access, MemoryBudget resident, TimeTypes times, Cluster.Finder clusters) {
    this.access = access;
    Function<TableFiles, DataFile> newFile =
        files -> new DataFile(files, access, resident, times, clusters);
    this.paths = access.data().stream().map(path -> new DataPath(path, access, newFile)).toList();
    this.unnamed =
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(MAX_NAMED_PATHS)
            .<TableFiles, DataFile>removalListener(gone -> requireNonNull(gone.getValue()).forget())
            .build(CacheLoader.from(newFile::apply));
  }

  /** Lists the tables without reading them; see {@link DataSchemaProvider#open}. */
  public static FileSchema open(
      FileAccess access, long residentBytes, TimeTypes times, Cluster.Finder clusters) {
    FileSchema schema = new FileSchema(access, MemoryBudget.of(residentBytes), times, clusters);
    schema.files();
    return schema;
  }

  public static FileSchema open(FileAccess access, long residentBytes, TimeTypes times) {
    return open(access, residentBytes, times, Cluster.Finder.NONE);
  }

  public static FileSchema open(Path data, long residentBytes) {
    return open(
        new FileAccess(FileAccess.Scope.DATA, List.of(data)), residentBytes, TimeTypes.EXACT);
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
      throw new MpcException("No table '" + name + "' in " + Joiner.on(", ").join(access.data()));
    }
    Contents contents = file.version().contents();
    contents.checkWhole();
    return new TableDescription(
        name, file.path(), contents.rows(), contents.fields(), contents.format(), contents.notes());
  }

  @Override
  public Schema snapshot(SchemaVersion version) {
    return new SchemaSnapshot(this::files, this::byPath);
  }

  private DataFile byPath(String path) {
    TableFiles files = TableFiles.named(path, access);
    return files().values().stream()
        .filter(file -> file.isMadeOf(files))
        .findFirst()
        .orElseGet(() -> unnamed.getUnchecked(files));
  }

  @Override
  protected Map<String, Table> getTableMap() {
    // A view, so that looking up one table looks at one file.
    Map<String, DataFile> current = files();
    return Maps.asMap(current.keySet(), name -> requireNonNull(current.get(name)).table());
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
