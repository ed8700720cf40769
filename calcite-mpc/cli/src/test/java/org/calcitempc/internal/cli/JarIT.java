package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.calcitempc.internal.cli.QueryCommandTest.TRIANGLES;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the self-contained jar away from the checkout. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class JarIT {
  private static final String ENDLESS =
      "SELECT a.c0 FROM edges a, edges b, edges c, edges d, edges e, edges f, edges g, edges h,"
          + " edges i, edges j, edges k, edges l, edges m, edges n, edges o";

  @TempDir static Path folder;

  @BeforeAll
  static void copyJar() throws IOException {
    Files.copy(Path.of("target", "mpc.jar"), folder.resolve("mpc.jar"));
    Files.writeString(folder.resolve("edges.txt"), QueryCommandTest.EDGES);
  }

  @Test
  void runsAJoinAsACommandInAnAsciiLocale() throws Exception {
    Files.writeString(folder.resolve("q.sql"), TRIANGLES.replace("\"n\"", "\"é\""));
    String command = "\"$0\" -jar mpc.jar query --data edges.txt --format csv \"$(cat q.sql)\"";
    ProcessBuilder shell = new ProcessBuilder("sh", "-c", command, java().command().get(0));
    shell.directory(folder.toFile()).environment().put("LC_ALL", "C");
    assertThat(Outcome.of(shell).ok()).isEqualTo("é\n4\n");
  }

  @Test
  void runsAJoinAsADriverUnderSqlline() throws Exception {
    String url = "jdbc:mpc:data=edges.txt;strategy=hypercube";
    ProcessBuilder sqlline = java("-Duser.home=.", "-cp", "mpc.jar", "sqlline.SqlLine", "-u", url);
    sqlline.command().addAll(List.of("-n", "", "-p", "", "--outputformat=csv", "-e", TRIANGLES));
    Outcome outcome = Outcome.of(sqlline);
    assertThat(outcome.out()).contains("'n'\n'4'");
    assertThat(outcome.err()).doesNotContain("SLF4J", "Exception", "Error");
  }

  @Test
  void runsAJoinInAClassLoaderOfItsOwnAsInAJdbcTool() throws Exception {
    URL[] jar = {folder.resolve("mpc.jar").toUri().toURL()};
    ClassLoader original = Thread.currentThread().getContextClassLoader();
    // The tool's own class loader knows nothing of the jar.
    Thread.currentThread().setContextClassLoader(ClassLoader.getPlatformClassLoader());
    try (URLClassLoader loader = new URLClassLoader(jar, ClassLoader.getPlatformClassLoader())) {
      Driver driver =
          (Driver) loader.loadClass("org.calcitempc.jdbc.Driver").getConstructor().newInstance();
      String url = "jdbc:mpc:strategy=hypercube;data=" + folder.resolve("edges.txt");
      try (Connection connection = driver.connect(url, new Properties());
          ResultSet rows = connection.createStatement().executeQuery(TRIANGLES)) {
        assertThat(rows.next()).isTrue();
        assertThat(rows.getLong(1)).isEqualTo(4);
      }
    } finally {
      Thread.currentThread().setContextClassLoader(original);
    }
  }

  @Test
  void boundsAndHelpDoNotLoadCalcite() throws Exception {
    for (String words : List.of("bounds --format=json --sizes=9 C_3", "--help", "query --help")) {
      ProcessBuilder command = java("-verbose:class", "-jar", "mpc.jar");
      command.command().addAll(List.of(words.split(" ")));
      assertThat(Outcome.of(command).ok().lines().filter(line -> line.contains("calcite")))
          .anyMatch(line -> line.contains("org.calcitempc"))
          .noneMatch(line -> line.contains("org.apache.calcite"));
    }
  }

  @Test
  void aClosedPipeEndsQuietly() throws Exception {
    Process process = java("-jar", "mpc.jar", "query", "--data=edges.txt", ENDLESS).start();
    try {
      assertThat(process.getInputStream().readNBytes(2)).asString().isEqualTo("c0");
      process.getInputStream().close();
      assertThat(process.waitFor()).isZero();
      assertThat(process.getErrorStream()).isEmpty();
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void aSignalLeavesNoOutputFile(@TempDir Path out) throws Exception {
    String file = out.resolve("rows.csv").toString();
    Process process =
        java("-jar", "mpc.jar", "query", "--data=edges.txt", "-o", file, ENDLESS).start();
    try {
      while (process.isAlive()
          && List.of(out.toFile().listFiles()).stream().allMatch(draft -> draft.length() == 0)) {
        Thread.sleep(20);
      }
      process.toHandle().destroy();
      assertThat(process.waitFor()).isEqualTo(128 + 15);
      assertThat(process.getErrorStream()).hasContent("mpc: cancelled\n");
      assertThat(out).isEmptyDirectory();
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void holdsNeitherSparkNorDuckDb() throws IOException {
    try (ZipFile jar = new ZipFile(folder.resolve("mpc.jar").toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName))
          .contains("META-INF/services/java.sql.Driver")
          .noneMatch(name -> name.matches("org/(apache/spark|duckdb)/.*"));
    }
  }

  private static ProcessBuilder java(String... args) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    ProcessBuilder command = new ProcessBuilder(java, "-XX:TieredStopAtLevel=1");
    command.command().addAll(List.of(args));
    return command.directory(folder.toFile());
  }
}
