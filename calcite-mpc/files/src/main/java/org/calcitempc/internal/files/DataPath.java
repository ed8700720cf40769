package org.calcitempc.internal.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.calcitempc.internal.table.FileAccess;

/** The tables of one folder, or the table of one file. They may come, change and go. */
final class DataPath {
  /** A folder that changed this lately may change again without getting a new stamp. */
  private static final Duration CLOCK_TICK = Duration.ofSeconds(2);

  private final Path data;
  private final boolean folder;
  private final FileAccess access;
  private final Function<TableFiles, DataFile> newFile;
  private Map<String, DataFile> files = Map.of();

  /** The folders on which the list of tables depends; empty if it must be made again. */
  private Map<Path, Stamp> listed = Map.of();

  DataPath(Path data, FileAccess access, Function<TableFiles, DataFile> newFile) {
    if (!Files.isDirectory(data)) {
      TableFiles.checkIsFile(data);
    }
    this.access = access;
    this.data = data.toAbsolutePath();
    this.folder = Files.isDirectory(data);
    this.newFile = newFile;
    if (!folder) {
      DataFile file = newFile.apply(new TableFiles.Single(this.data));
      files = new LinkedHashMap<>(Map.of(FileNames.tableName(data), file));
      files.put(FileNames.stem(data), file);
    }
  }

  /** Returns the tables by name, in the same map for as long as the folder is unchanged. */
  synchronized Map<String, DataFile> files() {
    if (folder && (listed.isEmpty() || !listed.entrySet().stream().allMatch(DataPath::holds))) {
      Map<Path, Stamp> stamps = new HashMap<>();
      replace(list(visited -> stamps.put(visited, Stamp.of(visited))));
      Instant settled = Instant.now().minus(CLOCK_TICK);
      listed =
          stamps.values().stream().allMatch(stamp -> stamp.modified().toInstant().isBefore(settled))
              ? stamps
              : Map.of();
    }
    return files;
  }

  private static boolean holds(Map.Entry<Path, Stamp> listing) {
    return listing.getValue().equals(Stamp.ofOptional(listing.getKey()));
  }

  /**
   * A file goes before a folder of the same name. A link to a file is the host's way to add a
   * table, so it may lead anywhere.
   */
  private Map<String, List<Path>> list(Consumer<Path> visitor) {
    visitor.accept(data);
    Map<String, List<Path>> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Map<String, List<Path>> folders = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Path entry : PartFiles.entries(data)) {
      boolean isFolder = Files.isDirectory(entry);
      if (isFolder
          ? PartFiles.isTable(entry, access, visitor)
          : FileNames.isData(entry) && Files.isRegularFile(entry)) {
        (isFolder ? folders : tables)
            .computeIfAbsent(FileNames.tableName(entry), name -> new ArrayList<>())
            .add(entry);
      }
    }
    folders.forEach(tables::putIfAbsent);
    return tables;
  }

  private void replace(Map<String, List<Path>> paths) {
    Map<String, DataFile> gone = new HashMap<>(files);
    Map<String, DataFile> found = new LinkedHashMap<>();
    paths.forEach(
        (name, group) -> {
          TableFiles table =
              group.size() == 1 ? TableFiles.of(group.get(0)) : new TableFiles.Namesakes(group);
          DataFile known = gone.get(name);
          boolean same = known != null && known.isMadeOf(table);
          found.put(name, same ? gone.remove(name) : newFile.apply(table));
        });
    gone.values().forEach(DataFile::forget);
    files = found;
  }
}
