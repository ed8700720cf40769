package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs each {@code sh} block of a page through the real launcher, from another folder. A {@code
 * text} block right after it must be part of what it prints. Lines that call Maven are left out,
 * since they are what runs this test.
 */
@DisabledOnOs(OS.WINDOWS)
class ManualIT {
  private static final Path ROOT = Path.of("../..").toAbsolutePath();
  private static final Pattern EXAMPLE =
      Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/command-line.md"})
  void theCommandsWork(String page, @TempDir Path folder) throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("mpc"), ROOT.resolve("mpc"));
    List<MatchResult> examples =
        EXAMPLE.matcher(Files.readString(ROOT.resolve(page))).results().toList();
    assertThat(examples).anyMatch(example -> example.group(2) != null);
    for (MatchResult example : examples) {
      String script = example.group(1).replaceAll("(?m)^mvn .*", "");
      ProcessBuilder bash = new ProcessBuilder("bash", "-euo", "pipefail", "-c", script);
      String out = Outcome.of(bash.directory(folder.toFile())).ok();
      if (example.group(2) != null) {
        assertThat(out).contains(example.group(2));
      }
    }
    Files.delete(link);
  }
}
