package org.calcitempc.internal.cli;

import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.sql.SQLException;
import org.calcitempc.internal.runtime.MpcException;
import picocli.CommandLine.ParameterException;

/** Turns an exception into a short message that names the cause. */
final class Failures {
  private static final int MAX_LENGTH = 1500;

  private Failures() {}

  static String message(Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof MpcException || cause instanceof ParameterException) {
        return shorten(String.valueOf(cause.getMessage()));
      } else if (cause instanceof InvalidPathException e) {
        return "Not a valid path in this locale: " + e.getInput();
      } else if (cause instanceof OutOfMemoryError) {
        return "Out of memory. Lower --memory, so that rows go to disk sooner, or enlarge the heap"
            + " with MPC_JAVA_OPTS=-Xmx8g or java -Xmx8g.";
      } else if (cause instanceof StackOverflowError) {
        return "The query is nested too deeply. Simplify it, or set MPC_JAVA_OPTS=-Xss64m.";
      } else if (cause instanceof NoSuchFileException e) {
        return "No such file or folder: " + e.getFile();
      } else if (cause instanceof AccessDeniedException e) {
        return "Permission denied: " + e.getFile();
      } else if (cause instanceof FileAlreadyExistsException e) {
        return "A file is in the way: " + e.getFile();
      }
    }
    boolean expected = failure instanceof SQLException || failure instanceof IOException;
    return expected && failure.getMessage() != null
        ? shorten(failure.getMessage())
        : shorten("Internal error: " + failure) + "\nMPC_DEBUG=1 shows where it arose.";
  }

  private static String shorten(String message) {
    return Ascii.truncate(message.strip(), MAX_LENGTH, "...");
  }
}
