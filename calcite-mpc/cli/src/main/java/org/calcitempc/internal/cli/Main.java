package org.calcitempc.internal.cli;

import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code mpc} command. */
@Command(
    name = "mpc",
    description = "Runs SQL on files, with multiway joins that are parallel and skew-aware.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DemoCommand.class,
      QueryCommand.class,
      ExplainCommand.class,
      TablesCommand.class,
      ShellCommand.class,
      BoundsCommand.class,
      GenerateCommand.class,
      CommandLine.HelpCommand.class
    },
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    abbreviateSynopsis = true,
    sortOptions = false,
    usageHelpWidth = 100,
    footerHeading = "%nExamples:%n",
    footer = {
      "  mpc demo",
      "  mpc tables --data exports",
      "  mpc query --data edges.txt 'SELECT count(*) FROM edges a JOIN edges b ON a.c1 = b.c0'",
      "  mpc bounds 'R(x,y), S(y,z), T(z,x)'",
      "  mpc help query"
    })
public final class Main {
  static final int FAILED = 1;
  static final int BAD_USAGE = 2;

  private final Console console;

  private Main(Console console) {
    this.console = console;
  }

  public static void main(String[] args) {
    Warmup.startFor(args);
    Console console = Console.system();
    int status;
    try (Interrupt interrupt = console.interrupt()) {
      interrupt.install();
      status = run(console, args);
    }
    System.exit(status);
  }

  /** Runs a command and returns its exit status. */
  static int run(Console console, String... args) {
    CommandLine mpc =
        new CommandLine(new Main(console))
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setOverwrittenOptionsAllowed(true)
            .setOut(console.helpWriter())
            .setErr(console.err())
            .setParameterExceptionHandler((e, unused) -> badUsage(e, console))
            .setExecutionExceptionHandler((e, command, parsed) -> failed(e, console));
    if (args.length == 0) {
      mpc.usage(console.err());
      return BAD_USAGE;
    }
    try {
      return mpc.execute(Arguments.prepare(args, mpc));
    } catch (ParameterException e) {
      return badUsage(e, console);
    } catch (VirtualMachineError | AssertionError | LinkageError e) {
      return failed(e, console);
    } finally {
      mpc.getOut().flush();
    }
  }

  /** Returns the commands and their flags, for the man page and the shells' completion. */
  public static CommandLine model() {
    return new CommandLine(new Main(Console.system()));
  }

  Console console() {
    return console;
  }

  private static int badUsage(ParameterException e, Console console) {
    console.error(Failures.message(e));
    CommandLine.UnmatchedArgumentException.printSuggestions(e, console.err());
    String command = e.getCommandLine().getCommandSpec().qualifiedName();
    console.err().println("See '" + command + " --help'.");
    return BAD_USAGE;
  }

  private static int failed(Throwable e, Console console) {
    if (console.isPipeClosed()) {
      return 0;
    }
    if (!console.interrupt().happened()) {
      console.error(Failures.message(e));
      if (System.getenv("MPC_DEBUG") != null) {
        e.printStackTrace(console.err());
      }
    }
    return FAILED;
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"mpc " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
