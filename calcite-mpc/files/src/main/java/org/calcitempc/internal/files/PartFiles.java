package org.calcitempc.internal.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.table.Preparation;
import org.jspecify.annotations.Nullable;

/** Finds the files of a table that is a folder. */
final class PartFiles {
  /** Deeper than any partitioning, so that only a loop of links gets there. */
  private static final int MAX_DEPTH = 32;

  private PartFiles() {}

  /** Returns the entries of a folder, sorted. */
  static List<Path> entries(Path folder) {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    } catch (IOException e) {
      throw FileErrors.unreadable(folder, e);
    }
  }

  /**
   * Returns whether a folder has a part, itself or in folders named {@code key=value}. Other
   * folders are not searched, since they may be anything and of any size.
   *
   * @param visitor is told of each folder before it is looked into
   */
  static boolean isTable(Path folder, FileAccess access, Consumer<Path> visitor) {
    if (!access.mayFollow(folder) || !Files.isReadable(folder) || FileNames.isHiddenPart(folder)) {
      return false;
    }
    visitor.accept(folder);
    return entries(folder).stream()
        .anyMatch(
            entry -> {
              if (!access.mayFollow(entry)) {
                // By its name alone, so that the list of tables says nothing of its target.
                return FileNames.hasDataExtension(entry) || FileNames.isPartition(entry);
              }
              return Files.isDirectory(entry)
                  ? FileNames.isPartition(entry) && isTable(entry, access, visitor)
                  : FileNames.isPart(entry);
            });
  }

  /** Returns the data files at any depth, without the empty ones that writers leave. */
  static List<Path> of(Path folder, FileAccess access) {
    List<Path> parts = new ArrayList<>();
    collect(folder, 0, access, parts);
    return parts;
  }

  private static void collect(Path folder, int depth, FileAccess access, List<Path> parts) {
    Preparation.cancellation().check();
    if (depth > MAX_DEPTH) {
      throw new MpcException("Cannot read " + folder + ": folders are nested too deeply");
    }
    for (Path entry : entries(folder)) {
      if (FileNames.isHiddenPart(entry)) {
        continue;
      }
      BasicFileAttributes found = attributes(entry, access);
      if (found != null && found.isDirectory()) {
        collect(entry, depth + 1, access, parts);
      } else if (found != null
          && found.isRegularFile()
          && found.size() > 0
          && FileNames.isPart(entry)) {
        parts.add(entry);
      }
    }
  }

  /**
   * Looks at an entry only once unless it is a link, since every statement does so. Options files
   * pass through here too, so their links are checked. Returns null for what is gone.
   */
  private static @Nullable BasicFileAttributes attributes(Path entry, FileAccess access) {
    try {
      BasicFileAttributes own =
          Files.readAttributes(entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      if (!own.isSymbolicLink()) {
        return own;
      }
      access.checkFollow(entry);
      return Files.readAttributes(entry, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException e) {
      throw FileErrors.unreadable(entry, e);
    }
  }
}
