package org.calcitempc.internal.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import org.calcitempc.internal.files.format.FileErrors;
import org.jspecify.annotations.Nullable;

/** What one {@code stat} says about a file. It differs once the file is written or replaced. */
record Stamp(long size, FileTime modified, @Nullable Object key) {
  static Stamp of(Path file) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return new Stamp(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey());
    } catch (IOException e) {
      throw FileErrors.unreadable(file, e);
    }
  }

  /** Returns the stamp of a file that usually does not exist, or null. */
  static @Nullable Stamp ofOptional(Path file) {
    return file.toFile().exists() ? of(file) : null;
  }
}
