package org.calcitempc.sqltests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.List;
import java.util.stream.Stream;
import net.hydromatic.quidem.Quidem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the Quidem scripts. In a script, {@code !use OPTIONS} connects to the files in {@code data}
 * with those options. What a script printed is left in {@code target/sql}.
 */
class ScriptsTest {
  private static final Path SCRIPTS = Path.of("src/test/resources/sql");

  static List<Path> scripts() throws IOException {
    try (Stream<Path> files = Files.list(SCRIPTS)) {
      return files.filter(file -> file.toString().endsWith(".iq")).sorted().toList();
    }
  }

  /** Quidem does not fail on a wrong expectation: it prints the script with the actual results. */
  @ParameterizedTest
  @MethodSource("scripts")
  void printsItself(Path script) throws IOException {
    Path printed = Files.createDirectories(Path.of("target/sql")).resolve(script.getFileName());
    Files.writeString(printed, run(Files.readString(script)));

    assertThat(printed).hasSameTextualContentAs(script);
  }

  @Test
  void wrongExpectationChangesTheOutput() {
    String script = "!use strategy=auto\nSELECT COUNT(*) AS n FROM person;\nn\n%d\n!ok\n";

    assertThat(run(script.formatted(0))).isEqualToNormalizingNewlines(script.formatted(6));
  }

  private static String run(String script) {
    StringWriter output = new StringWriter();
    String url = "jdbc:mpc:data=" + SCRIPTS.resolve("data") + ";";
    new Quidem(
            Quidem.configBuilder()
                .withReader(new StringReader(script))
                .withWriter(output)
                .withConnectionFactory(
                    (options, reference) ->
                        reference ? null : DriverManager.getConnection(url + options))
                .build())
        .execute();
    return output.toString();
  }
}
