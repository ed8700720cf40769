package org.calcitempc.internal.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.calcitempc.internal.cli.Main;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Unpacks the archive away from the checkout, and uses it through a link on the PATH. */
@DisabledOnOs(OS.WINDOWS)
class ArchiveIT {
  private static final Path ARCHIVE = Path.of(System.getProperty("archive"));
  private static final Pattern EXAMPLE =
      Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");

  /** What needs the checkout, the network or Spark. */
  private static final Pattern NOT_RUN = Pattern.compile("/run |\\$bench|curl |spark");

  @TempDir static Path home;
  private static Path installation;

  @BeforeAll
  static void install() throws Exception {
    installation = home.resolve("my tools").resolve(ARCHIVE.getFileName());
    Files.createDirectories(home.resolve("tmp"));
    bash(
        """
        mkdir 'my tools' bin
        tar -xzf '%s.tar.gz' -C 'my tools'
        ln -s '../my tools/%s/bin/mpc' bin/mpc
        ln -s bin/mpc mpc
        """
            .formatted(ARCHIVE, ARCHIVE.getFileName()));
  }

  /**
   * Runs each {@code sh} block of the manual, in order and all in one folder. A {@code text} block
   * right after it must be part of what it prints.
   */
  @TestFactory
  List<DynamicTest> theExamplesOfTheManualWork() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(installation.resolve("README.md")));
    try (Stream<Path> docs = Files.list(installation.resolve("docs"))) {
      docs.filter(page -> page.toString().endsWith(".md")).sorted().forEach(pages::add);
    }
    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : pages) {
      String text = Files.readString(page);
      for (MatchResult example : EXAMPLE.matcher(text).results().toList()) {
        // Maven is what runs this test.
        String script =
            example
                .group(1)
                .replaceAll("(?m)^mvn .*", "")
                .replace("calcite-mpc/dist/target", "'" + ARCHIVE.getParent() + "'");
        if (!script.isBlank() && !NOT_RUN.matcher(script).find()) {
          String place =
              page.getFileName() + ":" + (text.substring(0, example.start()).lines().count() + 1);
          String printed = Objects.requireNonNullElse(example.group(2), "");
          tests.add(
              DynamicTest.dynamicTest(
                  place, () -> assertThat(bash(script)).as(place).contains(printed)));
        }
      }
    }
    assertThat(tests).hasSizeGreaterThan(10);
    return tests;
  }

  @Test
  void aQueryFindsNearlyAllOfItsClassesInTheCache() throws Exception {
    String loaded =
        bash(
            """
            printf '%s\\n' a,b 1,2 2,1 > pairs.csv
            MPC_JAVA_OPTS=-Xlog:class+load mpc query --data pairs.csv \\
              'SELECT count(*) FROM pairs p JOIN pairs q ON p.a = q.b'
            """);
    assertThat(home.resolve(".cache/mpc")).isDirectoryContaining("glob:**.jsa");
    assumeTrue(loaded.contains("source: shared objects file"), "this JVM shares classes");
    assertThat(loaded.lines().filter(line -> line.matches(".* org\\..* source: file:.*")))
        .hasSizeLessThan(100);
  }

  @Test
  void bashCompletesCommandsFlagsAndValues() throws Exception {
    String offered =
        bash(
            """
            set +eu
            . 'my tools'/*/share/bash-completion/completions/mpc
            offer() {
              COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
              _complete_mpc 2> /dev/null
              echo "${COMPREPLY[*]}"
            }
            offer mpc gen
            offer mpc explain --an
            offer mpc query --format cs
            offer mpc query --data bi
            """);
    assertThat(offered).isEqualTo("generate\n--analyze\ncsv\nbin\n");
  }

  @Test
  void theManPageAndZshKnowEveryFlagThatHelpShows() throws IOException {
    String man = Files.readString(installation.resolve("share/man/man1/mpc.1")).replace("\\-", "-");
    String zsh = Files.readString(installation.resolve("share/zsh/site-functions/_mpc"));
    for (CommandLine command : Main.model().getSubcommands().values()) {
      List<String> flags =
          Pattern.compile("--[a-z-]+")
              .matcher(command.getUsageMessage())
              .results()
              .map(MatchResult::group)
              .toList();
      assertThat(man).contains(".SS " + command.getCommandName()).contains(flags);
      assertThat(zsh).contains(command.getCommandName() + ") _arguments").contains(flags);
    }
  }

  @Test
  void theZipHasTheSameFiles() throws Exception {
    try (ZipFile zip = new ZipFile(ARCHIVE + ".zip")) {
      assertThat(zip.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .contains(ARCHIVE.getFileName() + "/bin/mpc.cmd", ARCHIVE.getFileName() + "/LICENSE")
          .containsExactlyInAnyOrderElementsOf(
              bash("tar -tzf '" + ARCHIVE + ".tar.gz' | grep -v /$").lines().toList());
    }
  }

  /** Runs a script that must succeed, and returns its stdout and stderr. */
  private static String bash(String script) throws IOException, InterruptedException {
    Path log = Files.createTempFile(home.resolve("tmp"), "bash", ".log");
    ProcessBuilder command = new ProcessBuilder("bash", "-euo", "pipefail", "-c", script);
    Map<String, String> environment = command.environment();
    environment.keySet().removeAll(List.of("XDG_CACHE_HOME", "MPC_CACHE"));
    environment.put("HOME", home.toString());
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("MPC_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    environment.put("PATH", home.resolve("bin") + ":" + environment.get("PATH"));
    Process process =
        command
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      process.getOutputStream().close();
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("%s ends", script).isTrue();
      String printed = Files.readString(log);
      assertThat(process.exitValue()).as("%s%s", script, printed).isZero();
      return printed;
    } finally {
      process.destroyForcibly();
    }
  }
}
