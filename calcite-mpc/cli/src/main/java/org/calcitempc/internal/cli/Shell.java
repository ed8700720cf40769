package org.calcitempc.internal.cli;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.calcitempc.internal.cli.completion.SqlCompleter;
import org.calcitempc.internal.cli.completion.TypedName;
import org.jline.reader.Candidate;
import org.jline.reader.History;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;
import org.jline.reader.impl.LineReaderImpl;
import org.jspecify.annotations.Nullable;
import sqlline.SqlLine;
import sqlline.SqlLineParser;

/**
 * sqlline, connected to our driver and with short errors, our own completion and a progress bar.
 */
final class Shell extends SqlLine {
  private static final String OTHER_SQLLINE = "Not the sqlline that mpc was built with";
  private static final Pattern RUNS_SQL = Pattern.compile("\\s*+(?!!)|\\s*!(sql|run)\\s");

  private final Progress progress;
  private final SqlCompleter completer;
  private boolean running;
  private boolean failed;

  private Shell(Progress progress, BooleanSupplier dataIsSmall) {
    this.progress = progress;
    this.completer = new SqlCompleter(dataIsSmall);
  }

  static int run(String url, Console console, BooleanSupplier dataIsSmall) throws IOException {
    List<String> args =
        new ArrayList<>(
            List.of(
                "--connectInteractionMode=notAskCredentials",
                "--isolation=TRANSACTION_NONE",
                "--autoPairing=false",
                "--nullValue=NULL",
                "--prompt=mpc> ",
                "-u",
                url));
    Shell shell = new Shell(console.progress(), dataIsSmall);
    shell.setOutputStream(console.out());
    shell.setErrorStream(console.rawErr());
    if (console.isInteractive()) {
      console
          .err()
          .println(
              "End SQL with ';'. Tab completes, !tables lists the tables, !help helps, !quit quits.");
      shell.begin(args.toArray(String[]::new), null, true);
      return 0;
    }
    // Given a stream, sqlline would echo it among the results. It runs a file in silence.
    Path script = Files.createTempFile("mpc-shell", ".sql");
    script.toFile().deleteOnExit();
    Files.write(script, console.takeInput().readAllBytes());
    args.addAll(
        List.of("--silent=true", "--force=true", "--maxWidth=100000", "-f", script.toString()));
    endStartup();
    shell.setRunning(true);
    shell.begin(args.toArray(String[]::new), InputStream.nullInputStream(), false);
    shell.setRunning(false);
    return shell.failed ? Main.FAILED : 0;
  }

  /** sqlline runs a file as part of its startup, in which it prints the stack of each warning. */
  private static void endStartup() {
    try {
      MethodHandles.privateLookupIn(SqlLine.class, MethodHandles.lookup())
          .findStaticVarHandle(SqlLine.class, "initComplete", boolean.class)
          .set(true);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(OTHER_SQLLINE, e);
    }
  }

  /**
   * Returns the current connection, which sqlline keeps to itself, or null after {@code !close}.
   */
  private @Nullable Connection connection() {
    try {
      Method getter = SqlLine.class.getDeclaredMethod("getConnection");
      getter.setAccessible(true);
      return (Connection) getter.invoke(this);
    } catch (InvocationTargetException noConnection) {
      return null;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(OTHER_SQLLINE, e);
    }
  }

  @Override
  public LineReader getConsoleReader(@Nullable InputStream input, History history)
      throws IOException {
    LineReaderImpl reader = (LineReaderImpl) super.getConsoleReader(input, history);
    if (input == null) {
      reader.setParser(new PromptParser());
      reader.setCompleter(this::complete);
      reader.setOpt(LineReader.Option.AUTO_LIST);
      reader.setOpt(LineReader.Option.CASE_INSENSITIVE);
      reader
          .getWidgets()
          .put(
              LineReader.CALLBACK_INIT,
              () -> {
                setRunning(false);
                return true;
              });
    }
    return reader;
  }

  private void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    if (!(line instanceof TypedName name)) {
      getCommandCompleter().complete(reader, line, candidates);
      return;
    }
    Connection connection = connection();
    try {
      if (connection != null) {
        candidates.addAll(completer.candidates(name, connection));
      }
    } catch (SQLException e) {
      reader.printAbove("Error: " + Failures.message(e));
    }
  }

  private void setRunning(boolean now) {
    running = now;
    if (running) {
      progress.start();
    } else {
      progress.close();
    }
  }

  /** sqlline reports the end of a statement here. Another may follow before the next prompt. */
  @Override
  public void info(String message) {
    super.info(message);
    setRunning(running);
  }

  @Override
  public void handleException(Throwable e) {
    if (e instanceof SQLWarning || getOpts().getVerbose()) {
      super.handleException(e);
    } else {
      error("Error: " + Failures.message(e));
    }
  }

  @Override
  public boolean error(String message) {
    // sqlline prints warnings this way too.
    failed |= !message.startsWith("Warning:");
    boolean result = super.error(message);
    setRunning(running);
    return result;
  }

  /** Cuts SQL into names for completion, and notices that a statement is about to run. */
  private final class PromptParser extends SqlLineParser {
    PromptParser() {
      super(Shell.this);
    }

    @Override
    public ParsedLine parse(String line, int cursor, ParseContext context) {
      if (context == ParseContext.COMPLETE && !line.stripLeading().startsWith(COMMAND_PREFIX)) {
        return TypedName.at(line, cursor);
      }
      // This throws if the statement goes on in the next line.
      ParsedLine parsed = super.parse(line, cursor, context);
      setRunning(context == ParseContext.ACCEPT_LINE && RUNS_SQL.matcher(line).lookingAt());
      return parsed;
    }
  }
}
