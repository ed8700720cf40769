package org.calcitempc.internal.dist;

import com.google.common.collect.ImmutableMap;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * One page of roff for a command and its subcommands. Picocli's own generator writes AsciiDoc, and
 * converting that would bring JRuby into the build.
 */
final class ManPage {
  private static final Map<String, String> EXIT_STATUS =
      ImmutableMap.of(
          "0", "Success.",
          "1", "The query, the data or the machine is at fault.",
          "2", "Bad usage.",
          "130", "Cancelled.");
  private static final Map<String, String> ENVIRONMENT =
      ImmutableMap.of(
          "JAVA_HOME", "The JVM, of version 17 or later. Default: java on the path.",
          "MPC_JAVA_OPTS", "JVM options, such as -Xmx8g.",
          "MPC_CACHE", "The folder for a file that shortens the start. Default: ~/.cache/mpc.",
          "MPC_DEBUG", "If set, errors come with a stack trace.",
          "SPARK_HOME", "The Spark for --engine spark.");

  private final StringBuilder roff = new StringBuilder();

  private ManPage() {}

  static String of(CommandSpec command, String version) {
    ManPage page = new ManPage();
    page.line(".TH MPC 1 \"\" \"calcite-mpc " + version + "\"");
    page.line(".SH NAME");
    page.line(command.name() + " \\- " + escape(command.usageMessage().description()));
    page.line(".SH SYNOPSIS");
    page.synopsis(command);
    page.flags(command.options());
    page.line(".SH COMMANDS");
    command.subcommands().values().stream()
        .map(CommandLine::getCommandSpec)
        .forEach(page::subcommand);
    page.section("EXIT STATUS", EXIT_STATUS);
    page.section("ENVIRONMENT", ENVIRONMENT);
    page.line(".SH EXAMPLES");
    page.examples(command);
    page.line(".SH SEE ALSO");
    page.line("The manual, in the folder docs of the installation.");
    return page.roff.toString();
  }

  private void subcommand(CommandSpec command) {
    line(".SS " + command.name());
    synopsis(command);
    line(".PP");
    line(escape(command.usageMessage().description()));
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      item("\\fI" + escape(parameter.paramLabel()) + "\\fR", parameter.description());
    }
    flags(
        command.options().stream()
            .filter(flag -> !flag.usageHelp() && !flag.versionHelp())
            .toList());
    if (!command.helpCommand()) {
      line(".PP\nExamples:");
      examples(command);
    }
  }

  private void synopsis(CommandSpec command) {
    line(
        escape(
            new CommandLine.Help(
                    command, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .synopsis(0)
                .strip()));
  }

  private void flags(List<OptionSpec> flags) {
    for (OptionSpec flag :
        flags.stream().sorted(Comparator.comparing(OptionSpec::order)).toList()) {
      if (!flag.hidden()) {
        String label = flag.arity().max() == 0 ? "" : " \\fI" + escape(flag.paramLabel()) + "\\fR";
        item("\\fB" + escape(String.join(", ", flag.names())) + "\\fR" + label, flag.description());
      }
    }
  }

  private void examples(CommandSpec command) {
    line(".EX");
    for (String example : command.usageMessage().footer()) {
      line(escape(example.strip()));
    }
    line(".EE");
  }

  private void section(String heading, Map<String, String> items) {
    line(".SH " + heading);
    items.forEach((term, text) -> item("\\fB" + escape(term) + "\\fR", text));
  }

  private void item(String term, String... text) {
    line(".TP");
    line(term);
    line(escape(text));
  }

  private void line(String text) {
    roff.append(text).append('\n');
  }

  /** Joins lines into one that holds no request, and whose flags and quotes can be pasted. */
  private static String escape(String... lines) {
    return String.join(" ", lines)
        .replaceAll("\\s+", " ")
        .replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("~", "\\(ti")
        .replaceFirst("^\\.", "\\\\&.");
  }
}
