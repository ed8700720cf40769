package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import org.calcitempc.internal.cli.output.TextTable;
import org.calcitempc.internal.runtime.MpcException;

/** The standard streams of one run of {@code mpc}, in UTF-8 whatever the locale. */
final class Console {
  private final InputStream in;
  private final OutputStream out;
  private final OutputStream rawErr;
  private final PrintWriter err;
  private final Progress progress;
  private final Interrupt interrupt;
  private final IntPredicate isTerminal;
  private final Set<String> warned = new HashSet<>();
  private boolean pipeClosed;
  private boolean inputTaken;

  /** Takes the streams, and a test of whether a file descriptor is a terminal. */
  Console(InputStream in, OutputStream out, OutputStream err, IntPredicate isTerminal) {
    this.in = in;
    this.isTerminal = isTerminal;
    this.out = new Stdout(out);
    this.rawErr = err;
    this.err = new PrintWriter(err, true, UTF_8);
    this.progress = new Progress(this.err, isTerminal);
    this.interrupt = new Interrupt(() -> error("cancelled"));
  }

  static Console system() {
    // System.out would swallow the error of a full disk or a closed pipe.
    return new Console(
        System.in, new FileOutputStream(FileDescriptor.out), System.err, Console::isTerminal);
  }

  /** Returns stdin to its one reader. */
  InputStream takeInput() {
    if (inputTaken) {
      throw new MpcException("Standard input can hold the SQL or the data, but not both.");
    }
    inputTaken = true;
    return in;
  }

  OutputStream out() {
    return out;
  }

  /** Returns stderr for a library, whose messages take the place of the progress bar. */
  OutputStream rawErr() {
    return new FilterOutputStream(rawErr) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        progress.close();
        out.write(bytes, offset, length);
      }
    };
  }

  PrintWriter err() {
    return err;
  }

  PrintWriter helpWriter() {
    return new PrintWriter(out, false, UTF_8);
  }

  Progress progress() {
    return progress;
  }

  Interrupt interrupt() {
    return interrupt;
  }

  boolean isInteractive() {
    return isTerminal.test(0) && isTerminal.test(1);
  }

  void print(String text) throws IOException {
    out.write(text.getBytes(UTF_8));
  }

  /** Prints a message, which may quote the user's data, on stderr. */
  void error(String message) {
    progress.close();
    ("mpc: " + message).lines().map(TextTable::printable).forEach(err::println);
  }

  /** Prints the warnings of a statement that has run, unless an earlier one had the same. */
  void warn(Statement statement) throws SQLException {
    for (SQLWarning each = statement.getWarnings(); each != null; each = each.getNextWarning()) {
      if (warned.add(each.getMessage())) {
        error("warning: " + each.getMessage());
      }
    }
  }

  /** Returns whether the reader of stdout has gone, as {@code head} does once it has enough. */
  boolean isPipeClosed() {
    return pipeClosed;
  }

  /** Java 17 can only tell whether stdin and stdout both are terminals, so this asks the system. */
  private static boolean isTerminal(int descriptor) {
    try {
      Process test = new ProcessBuilder("test", "-t", "" + descriptor).inheritIO().start();
      return test.onExit().join().exitValue() == 0 && !"dumb".equals(System.getenv("TERM"));
    } catch (IOException noSuchCommand) {
      return System.console() != null;
    }
  }

  /** The only sign of a closed pipe is a message in the user's language, so this provokes one. */
  private static boolean meansClosedPipe(IOException failure) throws IOException {
    Pipe pipe = Pipe.open();
    pipe.source().close();
    try (Pipe.SinkChannel sink = pipe.sink()) {
      sink.write(ByteBuffer.allocate(1));
      return false;
    } catch (IOException closed) {
      return Objects.equals(closed.getMessage(), failure.getMessage());
    }
  }

  /** Keeps the progress bar out of the results, and notices a closed pipe. */
  private final class Stdout extends FilterOutputStream {
    Stdout(OutputStream target) {
      super(target);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      progress.beforeOutput();
      try {
        out.write(bytes, offset, length);
      } catch (IOException e) {
        pipeClosed = meansClosedPipe(e);
        throw new IOException("Cannot write to stdout: " + e.getMessage());
      }
    }
  }
}
