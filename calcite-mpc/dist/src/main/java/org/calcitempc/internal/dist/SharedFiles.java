package org.calcitempc.internal.dist;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.calcitempc.internal.cli.Main;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Fills the archive's folder {@code share}, in the layout that man, bash and zsh search. */
public final class SharedFiles {
  private SharedFiles() {}

  /** Takes the folder and the version. */
  public static void main(String[] args) throws IOException {
    Path share = Path.of(args[0]);
    CommandLine mpc = Main.model();
    // Picocli describes its own subcommand at length, and in markup.
    CommandSpec help = requireNonNull(mpc.getSubcommands().get("help")).getCommandSpec();
    help.usageMessage().description("Shows the flags of a command.");
    write(share.resolve("man/man1"), "mpc.1", ManPage.of(mpc.getCommandSpec(), args[1]));
    mpc.getSubcommands().values().forEach(command -> describeValues(command.getCommandSpec()));
    write(share.resolve("bash-completion/completions"), "mpc", AutoComplete.bash("mpc", mpc));
    write(share.resolve("zsh/site-functions"), "_mpc", ZshCompletion.of(mpc.getCommandSpec()));
  }

  /**
   * Says which flags take a path, though the driver gets it as text, and spells choices as help
   * does.
   */
  private static void describeValues(CommandSpec command) {
    for (OptionSpec flag : List.copyOf(command.options())) {
      if (Set.of("FILE", "PATH", "DIR").contains(flag.paramLabel())) {
        command
            .remove(flag)
            .addOption(
                OptionSpec.builder(flag.names())
                    .paramLabel(flag.paramLabel())
                    .description(flag.description())
                    .auxiliaryTypes(Path.class)
                    .type(flag.isMultiValue() ? List.class : Path.class)
                    .build());
      } else if (flag.completionCandidates() != null) {
        List<String> choices =
            Streams.stream(flag.completionCandidates()).map(Ascii::toLowerCase).toList();
        command.remove(flag).addOption(flag.toBuilder().completionCandidates(choices).build());
      }
    }
  }

  private static void write(Path folder, String name, String text) throws IOException {
    Files.writeString(Files.createDirectories(folder).resolve(name), text.replace("\r\n", "\n"));
  }
}
