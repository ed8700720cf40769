package org.calcitempc.internal.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Iterator;
import java.util.stream.Stream;
import org.calcitempc.internal.table.DataPaths;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code mpc shell}. */
@Command(
    name = "shell",
    description = "Starts an interactive SQL shell.",
    footer = {"  mpc shell --data exports", "  mpc shell --data edges.txt --servers 256"})
final class ShellCommand extends Subcommand {
  private static final long SMALL_BYTES = 32 << 20;
  // Opening a file costs about as much as reading this.
  private static final long BYTES_PER_FILE = 256 << 10;

  @Mixin private ConnectionFlags flags = new ConnectionFlags();

  @Override
  int run(Console console) throws IOException, SQLException {
    // sqlline would carry on without a connection, so a bad flag is caught here.
    flags.connect(console).close();
    String data = flags.keys(console).get("data");
    return Shell.run(flags.url(console), console, () -> data == null || isSmall(data));
  }

  private static boolean isSmall(String data) {
    long left = SMALL_BYTES;
    for (String path : DataPaths.expand(data)) {
      try (Stream<Path> files = Files.walk(Path.of(path), FileVisitOption.FOLLOW_LINKS)) {
        for (Iterator<Path> each = files.iterator(); each.hasNext() && left >= 0; ) {
          left -= Math.max(BYTES_PER_FILE, Files.size(each.next()));
        }
      } catch (IOException | UncheckedIOException | InvalidPathException unknownSize) {
        return false;
      }
    }
    return left >= 0;
  }
}
