package org.calcitempc.internal.files.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.calcitempc.internal.engine.Cluster;
import org.calcitempc.internal.engine.JoinRun;
import org.calcitempc.internal.files.Rows;
import org.calcitempc.internal.files.format.Contents;
import org.calcitempc.internal.files.format.TimeTypes;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.Cancellation;
import org.calcitempc.internal.runtime.Execution;
import org.calcitempc.internal.runtime.MpcException;
import org.calcitempc.internal.runtime.Serialization;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.PartOperator;
import org.calcitempc.internal.vector.Source;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A cluster's first pass must find just what one thread does, wherever the file is cut. */
class ClusterSurveyTest extends TextFiles {
  private static final List<String> TEXTS =
      List.of(
          "x",
          "7",
          "é ",
          "\"a\n1,2,b\n\"",
          "\"\n\n\"",
          "\"q\"\"\r\n\"",
          "5\" pipe",
          "\"\"",
          "\",\"");
  private static final List<String> NUMBERS = List.of("1", "2.5", "", "NA", "3000000000", "\"4\"");
  private static final List<String> ODD_LINES =
      List.of("", ",,", "# a \"remark", "1,2", "1,2,\"open", "1,2,\"a\"b", "1,many,x", "1,2,3,4");

  /** Runs tasks in this process, but hands over only copies of them and of their results. */
  private static final class Copies implements Cluster {
    private final List<Integer> waves = new ArrayList<>();

    @Override
    public int slots() {
      return 6;
    }

    @Override
    public <R extends Serializable> List<R> run(
        List<? extends RemoteTask<R>> tasks, Class<R> result) {
      waves.add(tasks.size());
      return tasks.stream()
          .map(task -> copy(copy(task, RemoteTask.class).run(Cancellation.NEVER), result))
          .toList();
    }

    private static <T> T copy(Object value, Class<T> type) {
      return Serialization.decode(Serialization.encode(value), type);
    }

    @Override
    public BatchStream scan(Source source, PartOperator operator) {
      throw new UnsupportedOperationException();
    }

    @Override
    public JoinRun join(JoinQuery query, List<Source> sources, PartOperator operator) {
      throw new UnsupportedOperationException();
    }
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Test
  void findsTheSameTypesRowsWarningsAndErrors() throws IOException {
    int errors = 0;
    int wrongGuesses = 0;
    int runs = Integer.getInteger("fuzz.runs", 150);
    for (int seed = 0; seed < runs; seed++) {
      Random random = new Random(seed);
      String lineEnd = pick(List.of("\n", "\r\n", "\r"), random);
      StringBuilder text = new StringBuilder(random.nextInt(5) == 0 ? "\uFEFF" : "");
      text.append("id,n,text").append(lineEnd);
      int rows = 5 + random.nextInt(40);
      for (int id = 1; id <= rows; id++) {
        text.append(id + "," + pick(NUMBERS, random) + "," + pick(TEXTS, random) + lineEnd);
        text.append(random.nextInt(30) == 0 ? pick(ODD_LINES, random) + lineEnd : "");
      }
      Path file = Files.writeString(folder.resolve("t.csv"), text);
      Copies cluster = new Copies();
      String expected = outcome(file, null, 1 << 12);
      assertThat(outcome(file, cluster, 1 + random.nextInt(12)))
          .as("seed %d", seed)
          .isEqualTo(expected);
      boolean failed = expected.startsWith("error");
      errors += failed ? 1 : 0;
      wrongGuesses += !failed && cluster.waves.size() > 1 ? 1 : 0;
    }
    assertThat(errors).isBetween(runs / 10, runs / 2);
    assertThat(wrongGuesses).isGreaterThan(runs / 10);
  }

  @Test
  void cutsAFileOfQuotedLineBreaksRightlyAtOnceAndFindsItsTotal() throws IOException {
    for (int total : new int[] {2_000, 7}) {
      String rows = "\"one\ntwo,3\nfour\",2\n".repeat(1_000);
      Path file = Files.writeString(folder.resolve("t.csv"), "text,n\n" + rows + "Total," + total);
      Copies cluster = new Copies();
      String found = outcome(file, cluster, 100);
      assertThat(found).isEqualTo(outcome(file, null, 1 << 16));
      assertThat(found.contains("Skipped line 3002: totals")).isEqualTo(total == 2_000);
      assertThat(cluster.waves).containsExactly(12);
    }
  }

  @Test
  void readsWhatCannotBeCutInOneTask() throws IOException {
    Path wide =
        Files.writeString(
            folder.resolve("t.csv"), "a,b\n" + "1,x\n".repeat(50), StandardCharsets.UTF_16);
    Path json = Files.writeString(folder.resolve("t.jsonl"), "{\"a\": 1.5}\n".repeat(50));
    for (Path file : List.of(wide, json)) {
      Copies cluster = new Copies();
      assertThat(outcome(file, cluster, 8))
          .doesNotStartWith("error")
          .isEqualTo(outcome(file, null, 1 << 12));
      assertThat(cluster.waves).containsOnly(1);
    }
  }

  @Test
  void countsTheMirrorImagesOfAMatrix() throws IOException {
    String head = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 40\n";
    Path file = Files.writeString(folder.resolve("t.mtx"), head + "1 1\n2 1\n".repeat(20));
    Copies cluster = new Copies();
    assertThat(outcome(file, cluster, 8))
        .startsWith("[60, ")
        .isEqualTo(outcome(file, null, 1 << 12));
    assertThat(cluster.waves).hasSize(2);
  }

  private static String outcome(Path file, @Nullable Cluster cluster, int blockBytes)
      throws IOException {
    Contents contents;
    try {
      contents =
          TextContents.survey(
              file,
              Overrides.of(List.of(file), List.of()),
              TimeTypes.EXACT,
              FirstPass.of(file, Execution.inline(), cluster, blockBytes));
    } catch (MpcException e) {
      return "error " + e.getMessage();
    }
    return List.of(
            contents.rows(),
            contents.fields(),
            contents.notes(),
            contents.changes(),
            Rows.show(contents))
        .toString();
  }
}
