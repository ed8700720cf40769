package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the launcher in an empty checkout or installation, with scripts in place of Maven and Java.
 */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path home;
  private Path checkout;

  @BeforeEach
  void layOutCheckout() throws IOException {
    checkout = home.resolve("a checkout");
    for (String module : List.of("core", "calcite", "files", "cli")) {
      Files.createDirectories(checkout.resolve("calcite-mpc/" + module + "/src/main"));
      Files.createFile(checkout.resolve("calcite-mpc/" + module + "/pom.xml"));
    }
    Files.createFile(checkout.resolve("pom.xml"));
    Files.copy(Path.of("../../mpc"), checkout.resolve("mpc"));
    Files.copy(Path.of("../build"), checkout.resolve("calcite-mpc/build"));
    Files.createSymbolicLink(home.resolve("link"), Path.of("a checkout/mpc"));
    tool("mvn", "echo noise; touch calcite-mpc/cli/target/mpc.jar");
    java("17.0.15+6");
  }

  @Test
  void buildsOnlyWhenASourceHasChanged() throws Exception {
    assertThat(launch("", "--help").err()).contains("building");
    launch("", "--help").ok();

    try (Stream<Path> files = Files.walk(checkout)) {
      for (Path file : files.toList()) {
        Files.setLastModifiedTime(file, FileTime.from(Instant.EPOCH));
      }
    }
    Files.createFile(checkout.resolve("calcite-mpc/core/src/main/New.java"));
    Outcome rebuilt = launch("", "--help");
    assertThat(rebuilt.err()).contains("building");
    assertThat(rebuilt.out()).doesNotContain("noise");
  }

  @Test
  void makesAnArchiveAndPassesOptionsAndArgumentsOn() throws Exception {
    assertThat(launch("-Xmx200m -XX:+UseSerialGC", "query", "SELECT * FROM t").out())
        .contains("-XX:SharedArchiveFile=", "\n-Xmx200m\n-XX:+UseSerialGC\n")
        .doesNotContain("UseParallelGC")
        .endsWith("mpc.jar\nquery\nSELECT * FROM t\n");
  }

  @Test
  void putsSparkFirstOnTheClassPathOnlyWhenAsked() throws Exception {
    Files.createDirectories(checkout.resolve("calcite-mpc/spark/src/main"));
    Files.createFile(checkout.resolve("calcite-mpc/spark/pom.xml"));
    tool(
        "mvn",
        """
        touch calcite-mpc/cli/target/mpc.jar
        case $* in *calcite-mpc/spark*)
          mkdir -p calcite-mpc/spark/target && cd calcite-mpc/spark/target
          touch mpc-spark.jar && echo spark-core.jar > spark.classpath ;;
        esac
        """);
    assertThat(launch("", "demo").out()).doesNotContain("spark");
    assertThat(launch("", "--engine", "spark", "demo").out())
        .containsSubsequence("-cp\nspark-core.jar:", "mpc-spark.jar:", "mpc.jar\n")
        .endsWith("Main\n--engine\nspark\ndemo\n");
    assertThat(launch("", "demo", "--engine=spark").err()).doesNotContain("building");
  }

  @Test
  void showsWhyABuildFailed() throws Exception {
    tool("mvn", "echo no compiler; touch calcite-mpc/cli/target/mpc.jar; exit 1");
    Outcome outcome = launch("", "demo");
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("no compiler", "the build failed");
    assertThat(outcome.out()).isEmpty();
    assertThat(launch("", "demo").err()).as("half a jar is not run").contains("building");
  }

  @Test
  void makesOneArchiveForEachJarAndJvmInTheUsersCache() throws Exception {
    Path jar = install();
    Path cache = home.resolve("my cache/mpc");
    assertThat(launch("", "--help").ok()).endsWith(jar.toRealPath() + "\n--help\n");
    assertThat(cache).doesNotExist();
    assertThat(launch("", "query").ok()).contains("-XX:SharedArchiveFile=" + cache);
    launch("", "query").ok();
    assertThat(home.resolve("rehearsals")).content().hasLineCount(1);
    Files.writeString(jar, "another release");
    launch("", "query").ok();
    java("21.0.1+12-LTS");
    launch("", "query").ok();
    assertThat(home.resolve("rehearsals")).content().hasLineCount(3);
    assertThat(cache.toFile().list()).hasSize(1);
  }

  @Test
  void runsWithoutAnArchiveThatCannotBeMadeAndTriesAgainTheNextDay() throws Exception {
    install();
    Path obstacle = Files.createFile(home.resolve("my cache"));
    assertThat(launch("", "query").ok()).endsWith("query\n").doesNotContain("Archive");
    Files.move(obstacle, home.resolve("broken"));
    assertThat(launch("", "query").ok()).endsWith("query\n").doesNotContain("Archive");
    Files.delete(home.resolve("broken"));
    assertThat(launch("", "query").ok()).doesNotContain("Archive");
    assertThat(home.resolve("my cache/mpc").toFile().listFiles())
        .singleElement()
        .matches(empty -> empty.setLastModified(0));
    assertThat(launch("", "query").ok()).contains("SharedArchiveFile");
  }

  @Test
  void saysWhatIsMissing() throws Exception {
    Path jar = install();
    launch("", "--engine", "spark", "demo").fails(1, "SPARK_HOME");
    Files.delete(jar);
    launch("", "demo").fails(1, "mpc.jar is missing");
    for (String old : List.of("1.8.0_292-b10", "9+181", "11.0.2+9", "16+36")) {
      java(old);
      launch("", "demo").fails(1, "Java 17 or later", old);
    }
    Files.delete(home.resolve("bin/java"));
    launch("", "demo").fails(1, "Java 17 or later", "JAVA_HOME");
  }

  /** Lays the launcher out as the archive does, points the link at it, and returns the jar. */
  private Path install() throws IOException {
    Path bin = Files.createDirectories(home.resolve("an installation/bin"));
    Files.delete(home.resolve("link"));
    Files.createSymbolicLink(
        home.resolve("link"), Files.copy(checkout.resolve("mpc"), bin.resolve("mpc")));
    return Files.createFile(Files.createDirectories(bin.resolveSibling("lib")).resolve("mpc.jar"));
  }

  private void java(String version) throws IOException {
    tool(
        "java",
        """
        [ "$1" != -fullversion ] || exec echo 'openjdk full version "VERSION"' >&2
        for word; do
          case $word in -XX:ArchiveClassesAtExit=*)
            echo classes | tee -a rehearsals > "${word#*=}"
            [ ! -f broken ] || exit 1
          esac
        done
        printf '%s\\n' "$@"
        """
            .replace("VERSION", version));
  }

  private void tool(String name, String script) throws IOException {
    Path file = Files.createDirectories(home.resolve("bin")).resolve(name);
    assertThat(Files.writeString(file, "#!/bin/sh\n" + script).toFile().setExecutable(true))
        .isTrue();
  }

  private Outcome launch(String options, String... args) throws Exception {
    ProcessBuilder command = new ProcessBuilder("./link").directory(home.toFile());
    command.command().addAll(List.of(args));
    Map<String, String> environment = command.environment();
    environment.put("PATH", home.resolve("bin") + ":" + environment.get("PATH"));
    environment.put("JAVA_HOME", home.toString());
    environment.put("MPC_JAVA_OPTS", options);
    environment.put("XDG_CACHE_HOME", home.resolve("my cache").toString());
    environment.keySet().removeAll(List.of("MPC_CACHE", "SPARK_HOME"));
    return Outcome.of(command);
  }
}
