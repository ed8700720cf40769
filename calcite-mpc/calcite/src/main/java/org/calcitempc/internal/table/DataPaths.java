package org.calcitempc.internal.table;

import com.google.common.collect.Lists;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.calcitempc.internal.runtime.MpcException;

/** The value of the key {@code data}: one path or glob, or several joined as in a class path. */
public final class DataPaths {
  private DataPaths() {}

  public static String join(List<String> paths) {
    return String.join(File.pathSeparator, paths);
  }

  /**
   * Returns the paths. A glob gives what it matches, as in a shell; or itself if that is nothing.
   */
  public static List<String> expand(String value) {
    List<String> paths = new ArrayList<>();
    for (String written : split(value)) {
      List<Path> matches = matches(written);
      Map<Path, Path> files = new HashMap<>();
      for (Path match : matches) {
        Path namesake = Files.isDirectory(match) ? null : files.put(match.getFileName(), match);
        if (namesake != null) {
          throw new MpcException(
              "%s and %s would be tables of one name. To read them as one, write FROM '%s'"
                  .formatted(namesake, match, written));
        }
      }
      paths.addAll(matches.isEmpty() ? List.of(written) : Lists.transform(matches, Path::toString));
    }
    return paths;
  }

  private static List<Path> matches(String written) {
    Glob glob = new File(written).exists() ? null : Glob.parse(written);
    FileAccess host = new FileAccess(FileAccess.Scope.ANY, List.of());
    return glob == null ? List.of() : glob.matches(host.forReading(glob.base()), host);
  }

  private static boolean exists(String written) {
    return new File(written).exists() || !matches(written).isEmpty();
  }

  /** Splits only after a path that exists, since a name may itself hold the separator. */
  private static List<String> split(String value) {
    List<String> paths = new ArrayList<>();
    String rest = value;
    int end = rest.indexOf(File.pathSeparatorChar);
    while (end >= 0 && !new File(rest).exists()) {
      if (exists(rest.substring(0, end))) {
        paths.add(rest.substring(0, end));
        rest = rest.substring(end + 1);
        end = -1;
      }
      end = rest.indexOf(File.pathSeparatorChar, end + 1);
    }
    paths.add(rest);
    return paths;
  }
}
