package org.calcitempc.internal.table;

import com.google.common.base.Splitter;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.apache.calcite.util.Util;
import org.calcitempc.internal.runtime.MpcException;
import org.jspecify.annotations.Nullable;

/**
 * A path with wildcards. As in a shell, they do not match a leading dot, and {@code **} does not
 * follow links.
 *
 * @param base the folder before the first wildcard, as it is written
 * @param names a pattern for each level below it
 */
public record Glob(String base, List<String> names) {
  private static final Pattern WILDCARD = Pattern.compile("[*?{\\[]");
  private static final String ANY_DEPTH = "**";

  /** Returns null for a path without wildcards. */
  public static @Nullable Glob parse(String written) {
    String text = written.replace(File.separatorChar, '/');
    Matcher wildcard = WILDCARD.matcher(text);
    if (!wildcard.find()) {
      return null;
    }
    int start = text.lastIndexOf('/', wildcard.start()) + 1;
    List<String> names =
        new ArrayList<>(Splitter.on('/').omitEmptyStrings().splitToList(text.substring(start)));
    if (Util.last(names).equals(ANY_DEPTH)) {
      names.add("*");
    }
    return new Glob(start == 0 ? "." : text.substring(0, start), List.copyOf(names));
  }

  /**
   * Returns the files and folders that match, sorted. Every step down is to an entry of a listing,
   * so no pattern leads out of the folder.
   *
   * @param folder what {@link #base} stands for
   */
  public List<Path> matches(Path folder, FileAccess access) {
    SortedSet<Path> reached = new TreeSet<>(List.of(folder));
    for (String name : names) {
      reached = name.equals(ANY_DEPTH) ? withSubfolders(reached) : step(reached, name, access);
    }
    return List.copyOf(reached);
  }

  private SortedSet<Path> step(SortedSet<Path> folders, String name, FileAccess access) {
    PathMatcher matcher = matcher(name);
    SortedSet<Path> found = new TreeSet<>();
    for (Path folder : folders) {
      for (Path entry : entries(folder)) {
        if (matcher.matches(entry.getFileName()) && (name.startsWith(".") || !isHidden(entry))) {
          access.checkFollow(entry);
          found.add(entry);
        }
      }
    }
    return found;
  }

  private PathMatcher matcher(String name) {
    try {
      return FileSystems.getDefault().getPathMatcher("glob:" + name);
    } catch (PatternSyntaxException e) {
      throw new MpcException("Bad pattern '" + name + "' in a path: " + e.getDescription(), e);
    }
  }

  private static SortedSet<Path> withSubfolders(SortedSet<Path> folders) {
    SortedSet<Path> found = new TreeSet<>(folders);
    Deque<Path> open = new ArrayDeque<>(folders);
    while (!open.isEmpty()) {
      for (Path entry : entries(open.pop())) {
        if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)
            && !isHidden(entry)
            && found.add(entry)) {
          open.push(entry);
        }
      }
    }
    return found;
  }

  private static boolean isHidden(Path entry) {
    return String.valueOf(entry.getFileName()).startsWith(".");
  }

  private static List<Path> entries(Path folder) {
    Preparation.cancellation().check();
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.toList();
    } catch (IOException e) {
      throw new MpcException("Cannot list the folder " + folder + " (" + e + ")", e);
    }
  }
}
