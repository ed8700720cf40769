package org.calcitempc.internal.table;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.calcitempc.internal.runtime.MpcException;

/**
 * Decides which paths SQL may read and write. It is fixed when a connection opens.
 *
 * <p>A refusal is the same whether or not the path exists. So {@code ..} is taken out of the text
 * before anything is looked at, and a link that leads outside is treated like one that leads
 * nowhere.
 */
public final class FileAccess {
  private final Scope scope;
  private final List<Path> data;
  private final Path start;

  /** The values of the key {@code fileAccess}. */
  public enum Scope {
    /** Reading under the {@code data} paths, and no writing. */
    DATA,
    /** Whatever the process may. */
    ANY
  }

  public FileAccess(Scope scope, List<Path> data) {
    this.scope = scope;
    this.data = data.stream().map(Path::toAbsolutePath).toList();
    this.start =
        this.data.stream()
            .filter(Files::isDirectory)
            .findFirst()
            .orElse(Path.of("").toAbsolutePath());
  }

  public Scope scope() {
    return scope;
  }

  /** Returns the {@code data} paths, made absolute. */
  public List<Path> data() {
    return data;
  }

  /** Returns the file or folder that a statement names, which need not exist, or refuses it. */
  public Path forReading(String written) {
    Path path = resolve(written);
    if (scope == Scope.ANY) {
      return path;
    }
    Path plain = path.normalize();
    for (Path root : data) {
      for (Path name : List.of(root.normalize(), real(root).orElse(root))) {
        if (plain.startsWith(name) && staysInside(root, name.relativize(plain))) {
          return root.resolve(name.relativize(plain));
        }
      }
    }
    throw refusal("'" + written + "'");
  }

  /** Returns the file that a statement is to write, or refuses it. */
  public Path forWriting(String written) {
    if (scope != Scope.ANY) {
      throw new MpcException(
          "Not allowed to write '" + written + "': that needs a connection with fileAccess=any");
    }
    return resolve(written);
  }

  /** Returns whether an entry of a folder that may be read may be read too. */
  public boolean mayFollow(Path entry) {
    return scope == Scope.ANY || !Files.isSymbolicLink(entry) || covers(entry);
  }

  /** Refuses an entry unless {@link #mayFollow}. */
  public void checkFollow(Path entry) {
    if (!mayFollow(entry)) {
      throw refusal("the link " + entry);
    }
  }

  /** Returns whether a path that exists may be read, wherever its links lead. */
  public boolean covers(Path path) {
    return scope == Scope.ANY
        || real(path)
            .filter(
                to -> data.stream().flatMap(root -> real(root).stream()).anyMatch(to::startsWith))
            .isPresent();
  }

  private boolean staysInside(Path root, Path relative) {
    Path reached = root;
    for (Path name : relative) {
      if (name.toString().isEmpty()) {
        continue;
      }
      reached = reached.resolve(name);
      if (!mayFollow(reached)) {
        return false;
      }
    }
    return true;
  }

  private Path resolve(String written) {
    if (written.isEmpty() || written.matches("(?s)\\p{Alpha}\\p{Alnum}+://.*")) {
      throw new MpcException("'" + written + "' is not the path of a local file or folder");
    }
    try {
      return written.startsWith("~/")
          ? Path.of(System.getProperty("user.home"), written.substring(2))
          : start.resolve(written);
    } catch (InvalidPathException e) {
      throw new MpcException("'" + written + "' is not a valid path: " + e.getReason(), e);
    }
  }

  private static Optional<Path> real(Path path) {
    try {
      return Optional.of(path.toRealPath());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static MpcException refusal(String what) {
    return new MpcException(
        "Not allowed to read "
            + what
            + ": with fileAccess=data, SQL may read only under the 'data' paths");
  }
}
