package org.calcitempc.internal.cli;

import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import org.calcitempc.internal.exec.MpcException;
import picocli.CommandLine.ParameterException;

/** Turns an exception into a short message that names the cause. */
final class Failures {
  private static final int MAX_LENGTH = 1500;

  private Failures() {}

  static String message(Throwable failure) {
    List<Throwable> chain = Throwables.getCausalChain(failure);
    for (Throwable cause : chain) {
      if (cause instanceof MpcException || cause instanceof ParameterException) {
        return shorten(cause);
      } else if (cause instanceof OutOfMemoryError) {
        return "Out of memory. Lower --memory, so that joins go to disk sooner, or enlarge the heap"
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
    // Outer layers repeat the SQL or the plan. The innermost cause says what went wrong, unless
    // the layer around it adds the place.
    int innermost = chain.size() - 1;
    for (int i = innermost; i >= 0; i--) {
      if (String.valueOf(chain.get(i).getMessage()).matches("(?s)(From|At) line \\d+.*")) {
        return shorten(chain.get(i));
      }
    }
    Throwable cause = chain.get(innermost);
    return !(cause instanceof NumberFormatException)
        ? shorten(cause)
        : "Not a number. " + shorten(cause);
  }

  private static String shorten(Throwable cause) {
    String message = cause.getMessage();
    if (message == null) {
      return "Internal error (" + cause.getClass().getSimpleName() + "). MPC_DEBUG=1 shows where.";
    }
    return Ascii.truncate(
        message.replaceFirst("(?s)\\s*Was expecting one of:.*", "").strip(), MAX_LENGTH, "...");
  }
}
