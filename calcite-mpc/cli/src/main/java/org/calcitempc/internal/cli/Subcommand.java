package org.calcitempc.internal.cli;

import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** A subcommand of {@code mpc}. Picocli fills the annotated fields. */
@SuppressWarnings("NullAway.Init")
abstract class Subcommand implements Callable<Integer> {
  @ParentCommand private Main main;
  @Spec private CommandSpec spec;

  /** Does the work and returns the exit status. */
  abstract int run(Console console) throws IOException, SQLException;

  @Override
  public final Integer call() throws IOException, SQLException {
    Warmup.finish();
    return run(main.console());
  }

  final ParameterException badUsage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
