package org.calcitempc.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** How a run of the command ended. */
record Outcome(int status, String out, String err) {
  /** Runs mpc in this JVM. */
  static Outcome mpc(Object... args) {
    return mpcWithInput("", args);
  }

  static Outcome mpcWithInput(String input, Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(new ByteArrayInputStream(input.getBytes(UTF_8)), out, err, fd -> false);
    int status = Main.run(console, strings(args));
    return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Runs a process to its end. */
  static Outcome of(ProcessBuilder command) throws IOException, InterruptedException {
    Path out = Files.createTempFile("mpc-test", ".out");
    Path err = Files.createTempFile("mpc-test", ".err");
    Process process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      process.getOutputStream().close();
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("%s ends", command.command()).isTrue();
      return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  static String[] strings(Object... args) {
    return Arrays.stream(args).map(Object::toString).toArray(String[]::new);
  }

  /** Asserts a success that left stderr empty, and returns stdout. */
  String ok() {
    assertThat(err).isEmpty();
    assertThat(status).isZero();
    return out;
  }

  /** Asserts a failure with a short message and no result. */
  void fails(int expectedStatus, String... words) {
    assertThat(err).startsWith("mpc: ").contains(words).doesNotContain("Exception", "\tat ");
    assertThat(err.lines()).hasSizeLessThan(6);
    assertThat(status).as(err).isEqualTo(expectedStatus);
    assertThat(out).isEmpty();
  }
}
