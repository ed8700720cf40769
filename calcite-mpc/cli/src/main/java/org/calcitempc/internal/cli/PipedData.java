package org.calcitempc.internal.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.calcitempc.internal.runtime.MpcException;

/** Standard input as the table {@code stdin}. It goes to a file, since data is read twice. */
final class PipedData {
  static final String PATH = "-";

  private PipedData() {}

  /** Copies a stream to a file that lasts as long as the process, in a folder of the user's own. */
  static Path save(InputStream input) {
    try {
      Path folder = Files.createTempDirectory("mpc-data");
      Path file = folder.resolve("stdin");
      folder.toFile().deleteOnExit();
      file.toFile().deleteOnExit();
      Files.copy(input, file);
      return file;
    } catch (IOException e) {
      throw new MpcException(
          "Cannot save standard input to a temporary file: " + e.getMessage(), e);
    }
  }
}
