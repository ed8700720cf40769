package org.calcitempc.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static final String ERASE_LINE = "\r\u001b[K";

  private final StringWriter err = new StringWriter();

  @Test
  void showsALoadAndThenTheRowsAndLeavesNoTrace() {
    try (Progress progress = start(2)) {
      progress.loading(Path.of("data", "edges.csv"), 1, 4);
      progress.draw(61_000);
      assertThat(err.toString()).endsWith("[======                  ] 1:01 25% of edges.csv");
      progress.loading(Path.of("data", "edges.csv"), 4, 4);
      progress.beforeOutput();
      progress.wrote(2048);
      progress.draw(62_000);
      assertThat(err.toString()).endsWith("1:02 running, 2,048 rows");
    }
    assertThat(err.toString()).endsWith(ERASE_LINE);
  }

  @Test
  void followsAJoinThatOutlastsAFrame() {
    try (Progress progress = start(2)) {
      progress.joining(0, 8);
      progress.joining(1, 8);
      progress.draw(2000);
      assertThat(err.toString()).endsWith("running");
      progress.joining(4, 8);
      progress.draw(3000);
      assertThat(err.toString()).endsWith("50% of the join");
    }
  }

  @Test
  void givesWayToResultsOnTheSameScreen() {
    try (Progress progress = start(1, 2)) {
      progress.draw(2000);
      progress.beforeOutput();
      progress.draw(3000);
      assertThat(err.toString()).endsWith("0:02 running" + ERASE_LINE);
    }
  }

  @Test
  void staysOutOfAFile() {
    try (Progress progress = start(1)) {
      progress.draw(2000);
    }
    assertThat(err.toString()).isEmpty();
  }

  private Progress start(Integer... terminals) {
    return new Progress(new PrintWriter(err), Set.of(terminals)::contains).start();
  }
}
