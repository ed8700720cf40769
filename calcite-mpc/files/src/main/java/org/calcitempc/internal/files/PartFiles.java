package org.calcitempc.internal.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.calcitempc.internal.files.format.FileErrors;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.table.FileAccess;
import org.calcitempc.internal.table.Preparation;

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
            entry ->
                !access.mayFollow(entry)
                    ? FileNames.hasDataExtension(entry) || FileNames.isPartition(entry)
                    : Files.isDirectory(entry)
                        ? FileNames.isPartition(entry) && isTable(entry, access, visitor)
                        : FileNames.isPart(entry));
  }

  /** Returns the data files at any depth, without the empty ones that writers leave. */
  static List<Path> of(Path folder, FileAccess access) {
    List<Path> parts = new ArrayList<>();
    collect(folder, 0, access, parts);
    return parts;
  }

  static boolean hasBytes(Path file) {
    return Files.isRegularFile(file) && file.toFile().length() > 0;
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
      access.checkFollow(entry);
      if (Files.isDirectory(entry)) {
        collect(entry, depth + 1, access, parts);
      } else if (hasBytes(entry) && FileNames.isPart(entry)) {
        parts.add(entry);
      }
    }
  }
}
