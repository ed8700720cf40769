package org.calcitempc.internal.files;

import com.google.common.collect.Streams;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.files.text.Overrides;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.table.Glob;
import org.jspecify.annotations.Nullable;

/** Finds the files of a table, anew for each statement. */
sealed interface TableFiles {
  /** Returns the file or folder that messages name. */
  Path path();

  Listing list(FileAccess access);

  /**
   * The files of a table at one time.
   *
   * @param folder below which they are parts, or null for a table that is one file
   * @param shared the folders whose options hold for every part
   */
  record Listing(@Nullable Path folder, List<Path> files, List<Path> shared) {
    static Listing ofParts(Path folder, List<Path> parts, FileAccess access) {
      // The options of a data folder itself would lie outside it.
      if (!access.covers(folder.resolve(".."))) {
        return new Listing(folder, parts, List.of());
      }
      access.checkFollow(Overrides.fileOf(folder));
      return new Listing(folder, parts, List.of(folder));
    }

    /** Returns where options would be, though few such files exist. */
    List<Path> optionsFiles() {
      return Stream.concat(shared.stream(), files.stream()).map(Overrides::fileOf).toList();
    }
  }

  /** One file. */
  record Single(Path path) implements TableFiles {
    @Override
    public Listing list(FileAccess access) {
      return new Listing(null, List.of(path), List.of());
    }
  }

  /**
   * The parts in a folder.
   *
   * @param top where the path's keys start: the folder, or one that it is a partition of
   */
  record Folder(Path path, Path top) implements TableFiles {
    @Override
    public Listing list(FileAccess access) {
      return Listing.ofParts(top, PartFiles.of(path, access), access);
    }
  }

  /** The files that match a glob, and the parts in the folders that do. */
  record Matches(Path path, Path top, Glob glob) implements TableFiles {
    @Override
    public Listing list(FileAccess access) {
      List<Path> matches =
          glob.matches(path, access).stream().filter(match -> !isSideFile(match)).toList();
      // An open end, as in 'sales/*', is not meant to take a README with the data.
      List<Path> data = matches.stream().filter(FileNames::isPartOrPartition).toList();
      boolean open = Util.last(glob.names()).endsWith("*") && !data.isEmpty();
      SortedSet<Path> parts = new TreeSet<>();
      for (Path match : open ? data : matches) {
        if (Files.isDirectory(match)) {
          parts.addAll(PartFiles.of(match, access));
        } else if (Files.isRegularFile(match) && match.toFile().length() > 0) {
          access.checkFollow(Overrides.fileOf(match));
          parts.add(match);
        }
      }
      if (parts.isEmpty()) {
        throw new MpcException(
            "No data file matches " + String.join("/", glob.names()) + " in " + path);
      }
      return Listing.ofParts(top, List.copyOf(parts), access);
    }

    /** Recognises options, and what writers keep beside the parts unless the glob spells it out. */
    private boolean isSideFile(Path match) {
      return Overrides.isOptionsFile(match)
          || Streams.stream(path.relativize(match))
              .anyMatch(
                  name ->
                      FileNames.isHiddenPart(name)
                          && !FileNames.hasDataExtension(name)
                          && !glob.names().contains(name.toString()));
    }
  }

  /** Files whose names give the same table name, which is an error only when it is used. */
  record Namesakes(List<Path> paths) implements TableFiles {
    @Override
    public Path path() {
      return paths.get(0);
    }

    @Override
    public Listing list(FileAccess access) {
      throw new MpcException(
          "The files %s in %s give the same table name; rename one, or pass one file as 'data'"
              .formatted(paths.stream().map(Path::getFileName).toList(), path().getParent()));
    }
  }

  /** Returns the table of a file or a folder. */
  static TableFiles of(Path path) {
    return Files.isDirectory(path) ? new Folder(path, path) : new Single(path);
  }

  /** Returns the table that a statement names by a path, or refuses it. */
  static TableFiles named(String written, FileAccess access) {
    Glob glob = Glob.parse(written);
    // Windows has no path with a star, and a name such as 'a[1].csv' may be meant as it stands.
    if (glob != null
        && (written.matches("(?s).*[*?].*") || !Files.exists(access.forReading(written)))) {
      Path base = withoutDot(access.forReading(glob.base()));
      return new Matches(base, abovePartitions(base, access), glob);
    }
    Path path = withoutDot(access.forReading(written));
    if (Files.isDirectory(path)) {
      return new Folder(path, abovePartitions(path, access));
    }
    checkIsFile(path);
    if (!access.data().contains(path)) {
      access.checkFollow(Overrides.fileOf(path));
    }
    return new Single(path);
  }

  static void checkIsFile(Path path) {
    if (!Files.exists(path)) {
      throw FileErrors.unreadable(path, new NoSuchFileException(path.toString()));
    }
    if (!Files.isRegularFile(path)) {
      throw new MpcException(
          "Cannot read " + path + ": it is read more than once, so it must be a regular file");
    }
  }

  private static Path withoutDot(Path path) {
    Path parent = path.getParent();
    return parent != null && path.endsWith(".") ? withoutDot(parent) : path;
  }

  /** So {@code sales/year=2024} has the column {@code year}, and the options of {@code sales}. */
  private static Path abovePartitions(Path folder, FileAccess access) {
    Path parent = folder.getParent();
    return parent != null && FileNames.isPartition(folder) && access.covers(parent)
        ? abovePartitions(parent, access)
        : folder;
  }
}
