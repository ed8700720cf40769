package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvFileSource;
import picocli.CommandLine;

/** Each line of the file is a command of version 0.1.0 and its flags. */
class ReleasedFlagsTest {
  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/released-flags.txt", delimiter = ' ')
  void noFlagIsLost(ArgumentsAccessor line) {
    Map<String, CommandLine> commands = Main.model().getSubcommands();
    String command = line.getString(0);
    assertThat(commands).containsKey(command);
    assertThat(commands.get(command).getCommandSpec().optionsMap().keySet())
        .containsAll(line.toList().stream().skip(1).map(String::valueOf).toList());
  }
}
