package org.calcitempc.internal.dist;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A completion function for zsh. Picocli's script runs there only as an emulation of bash, which
 * cannot be loaded from {@code fpath} and shows no descriptions.
 */
final class ZshCompletion {
  private static final String FUNCTION =
      """
      #compdef mpc

      if (( CURRENT == 2 )); then
        local -a subcommands=(
          %s
        )
        _describe command subcommands
        return
      fi
      shift words
      (( CURRENT-- ))
      case $words[1] in
      %sesac
      """;

  private ZshCompletion() {}

  static String of(CommandSpec mpc) {
    List<String> commands = new ArrayList<>();
    StringBuilder cases = new StringBuilder();
    for (CommandLine subcommand : mpc.subcommands().values()) {
      CommandSpec command = subcommand.getCommandSpec();
      commands.add(
          quote(command.name() + ":" + String.join(" ", command.usageMessage().description())));
      cases.append("  ").append(command.name()).append(") _arguments");
      for (OptionSpec flag : command.options()) {
        for (String name : flag.hidden() ? new String[0] : flag.names()) {
          cases.append(" \\\n    ").append(quote(specification(name, flag)));
        }
      }
      // Flags are completed after an operand only if operands have an action, even an idle one.
      String operands =
          command.helpCommand()
              ? "(" + String.join(" ", mpc.subcommands().keySet()) + ")"
              : "{false}";
      cases.append(" \\\n    ").append(quote("*: :" + operands)).append(" ;;\n");
    }
    return FUNCTION.formatted(String.join("\n    ", commands), cases);
  }

  private static String specification(String name, OptionSpec flag) {
    String repeat = flag.isMultiValue() ? "*" : "";
    String description =
        "[" + String.join(" ", flag.description()).replaceAll("[\\[\\]\\\\]", "\\\\$0") + "]";
    return flag.arity().max() == 0
        ? repeat + name + description
        : repeat
            + name
            + (name.startsWith("--") ? "=" : "+")
            + description
            + ":"
            + flag.paramLabel()
            + ":"
            + values(flag);
  }

  private static String values(OptionSpec flag) {
    if (flag.completionCandidates() != null) {
      return "(" + String.join(" ", flag.completionCandidates()) + ")";
    }
    return List.of(flag.auxiliaryTypes()).contains(Path.class) ? "_files" : " ";
  }

  private static String quote(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
